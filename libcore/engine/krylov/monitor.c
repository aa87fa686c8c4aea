#include "libcore/engine/krylov/monitor.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    PATIENCE = 100 /* multigrid steps without a halving of the error */
};

void vh_monitor_begin(vh_monitor *monitor, const vh_monitor_settings *settings)
{
    *monitor = (vh_monitor){
        .settings = *settings, .estimate = INFINITY, .first_rz = NAN, .best = INFINITY};
}

void vh_monitor_restart(vh_monitor *monitor, double energy)
{
    if (monitor->iterations == 0)
        monitor->first_energy = energy;
    monitor->fresh_energy = monitor->energy = energy;
    monitor->restarted_at = monitor->iterations;
    monitor->stop_reason = VH_GO_ON;
    if (!monitor->keeps_decay) {
        monitor->first_gain = monitor->iterations;
        monitor->error = INFINITY;
    }
    monitor->keeps_decay = false;
}

static bool is_saddle(const vh_monitor *monitor)
{
    return monitor->settings.estimator == VH_BY_RITZ;
}

/* Then the recurrences alone never end a solve. */
static bool needs_true_residual(const vh_monitor *monitor)
{
    return monitor->settings.stop == VOXHOM_STOP_RESIDUAL || is_saddle(monitor);
}

static bool is_single(const vh_monitor *monitor)
{
    return monitor->settings.epsilon > DBL_EPSILON;
}

/* The estimate to aim for. Where the result lies far below the first energy, good conductors carry
 * little current, and an error that the energy hardly shows would still spoil their j. */
static double target(const vh_monitor *monitor)
{
    const double tolerance = monitor->settings.tolerance;
    if (monitor->settings.stop == VOXHOM_STOP_RESIDUAL)
        return fmax(tolerance, 1e-14);
    const double wanted =
        (tolerance - monitor->settings.measure_error) *
        (is_saddle(monitor) ? 1 : fmin(1, 100 * monitor->energy / monitor->first_energy));
    return fmax(0.99 * wanted / (1 + tolerance), is_single(monitor) ? 1e-9 : 1e-16);
}

/* The bound of Golub and Meurant. phi = (r, z) / |p|^2 gives the simpler one of Meurant and Tichy,
 * which holds for a least eigenvalue that changes between steps, too. */
static double radau_bound(vh_monitor *monitor, double rz)
{
    double least = 0.99 * monitor->settings.least_eigenvalue;
    if (monitor->iterations == monitor->restarted_at) {
        monitor->radau = 1 / least;
        monitor->phi = 1;
        monitor->inverse_trace = 0;
    } else {
        const double beta = rz / monitor->rz, left = monitor->radau - monitor->alpha;
        monitor->inverse_trace += monitor->alpha / monitor->phi;
        monitor->phi /= monitor->phi + beta;
        monitor->radau = left > 0 ? left / (least * left + beta) : monitor->phi / least;
    }
    if (!monitor->settings.least_is_guessed)
        return monitor->radau * rz;
    /* The trace of the Lanczos matrix's inverse exceeds the inverse of each Ritz value. */
    least = 1 / fmax(1 / least, 30 * monitor->inverse_trace);
    return monitor->phi * rz / least;
}

static double sum(const double *values, int64_t count)
{
    double total = 0;
    for (int64_t i = 0; i < count; i++)
        total += values[i];
    return total;
}

/* The gains still to come, were they to fall geometrically at the slowest rate of late. */
static double decay_estimate(const vh_monitor *monitor)
{
    /* A slow mode can hide behind a fast decay, mostly in the problems that need double. */
    const double safety = fmax(is_single(monitor) ? 4 : 100, 4 * monitor->settings.caution);
    const int64_t steps = monitor->iterations - monitor->first_gain;
    const double *end = monitor->gains + monitor->iterations;
    if (steps < 3)
        return INFINITY;
    double rate = monitor->settings.least_rate;
    for (int64_t back = 1; back <= 3 && back < steps; back++)
        rate = fmax(rate, end[-back] / end[-back - 1]);
    if (rate <= 0.5 && steps < 12)
        return safety * end[-1] * rate / (1 - rate);

    /* Slow convergence comes in fits and starts: judge it by whole stretches. */
    const int64_t stretch = steps / 4 > 3 ? steps / 4 : 3;
    if (steps < 2 * stretch)
        return INFINITY;
    const double recent = sum(end - stretch, stretch);
    rate = fmax(recent / sum(end - 2 * stretch, stretch), 0.1);
    return rate < 1 ? safety * recent * rate / (1 - rate) : INFINITY;
}

static bool is_stalled(vh_monitor *monitor)
{
    /* A restart shows the true residual, which rounding keeps from falling for ever. */
    if (needs_true_residual(monitor))
        return monitor->settings.estimator != VH_BY_RESIDUAL &&
               monitor->iterations == monitor->restarted_at && monitor->iterations > 0 &&
               monitor->rz > 0.25 * monitor->fresh_rz;
    if (monitor->error <= 0.5 * monitor->best) {
        monitor->best = monitor->error;
        monitor->best_at = monitor->iterations;
    }
    return monitor->settings.estimator == VH_BY_DECAY &&
           (double)(monitor->iterations - monitor->best_at) >
               (is_single(monitor) ? 1 : 5) * PATIENCE * fmax(1, monitor->settings.patience);
}

static bool report(vh_monitor *monitor)
{
    const vh_monitor_settings *settings = &monitor->settings;
    if (monitor->iterations > 0)
        monitor->history[monitor->iterations - 1] = monitor->estimate;
    if (monitor->reported == monitor->iterations)
        return true;
    monitor->reported = monitor->iterations;
    const double done = fmin(1, fmax(0, log(monitor->estimate) / log(target(monitor))));
    return vh_comm_all(settings->comm, settings->callback(monitor->iterations, monitor->estimate,
                                                          done, settings->context));
}

/* The recurrences carry rounding errors in proportion to what they began with. In a periodic cell
 * those leave a net charge that no potential can balance, on which CG would diverge. The multigrid
 * magnifies it by the contrast, and loses little by a restart. */
static bool is_near_rounding(const vh_monitor *monitor)
{
    const double multigrid = is_single(monitor) ? 1e-8 : 1e-12,
                 fft = is_single(monitor) ? 1e-12 : 1e-22;
    return monitor->iterations >= monitor->restarted_at + 3 &&
           monitor->rz <
               monitor->fresh_rz * (monitor->settings.estimator >= VH_BY_DECAY ? multigrid : fft);
}

static bool judge(vh_monitor *monitor)
{
    const bool is_recurred = monitor->iterations > monitor->restarted_at;
    const bool is_worn =
        is_recurred && !is_saddle(monitor) &&
        monitor->energy < monitor->fresh_energy * (is_single(monitor) ? 1e-2 : 1e-6);
    if (monitor->settings.stop == VOXHOM_STOP_RESIDUAL)
        monitor->estimate = monitor->first_rz > 0 ? sqrt(monitor->rz / monitor->first_rz) : 0;
    else
        monitor->estimate = monitor->error < monitor->energy ? monitor->error / monitor->energy : 1;

    if (!report(monitor))
        monitor->stop_reason = VH_CANCELLED;
    else if (!is_recurred && monitor->settings.vanishing > 0 &&
             monitor->energy < monitor->settings.vanishing * monitor->first_energy)
        monitor->stop_reason = VH_VANISHED;
    else if (monitor->estimate <= target(monitor) * (is_recurred && is_saddle(monitor) ? 0.8 : 1) &&
             !is_worn)
        monitor->stop_reason =
            is_recurred && needs_true_residual(monitor) ? VH_RESTART : VH_CONVERGED;
    else if (monitor->iterations >= monitor->settings.max_iterations)
        monitor->stop_reason = VH_EXHAUSTED;
    else if (is_worn || is_near_rounding(monitor))
        monitor->stop_reason = VH_RESTART;
    else if (is_stalled(monitor))
        monitor->stop_reason = VH_STALLED;
    monitor->keeps_decay = monitor->stop_reason == VH_RESTART && !is_worn;
    return monitor->stop_reason == VH_GO_ON;
}

static bool stop_with(vh_monitor *monitor, vh_stop_reason stop_reason)
{
    monitor->stop_reason = stop_reason;
    return false;
}

bool vh_monitor_residual(vh_monitor *monitor, double rz)
{
    if (!isfinite(rz))
        return stop_with(monitor, VH_STALLED);
    rz = fabs(rz); /* at the level of rounding its sign is chance */

    switch (monitor->settings.estimator) {
    case VH_BY_RESIDUAL:
    case VH_BY_RITZ:
        monitor->error = rz / monitor->settings.least_eigenvalue;
        break;
    case VH_BY_RADAU:
        monitor->error = radau_bound(monitor, rz);
        break;
    case VH_BY_DECAY:
        monitor->error = fmin(monitor->error, rz / monitor->settings.least_eigenvalue);
        break;
    }
    /* A first residual that is rounding noise cannot fall by the tolerance. */
    const double noise = 100 * monitor->settings.epsilon * monitor->settings.epsilon;
    if (isnan(monitor->first_rz))
        monitor->first_rz = monitor->error <= noise * monitor->energy ? 0 : rz;
    monitor->rz = rz;
    const bool goes_on = judge(monitor);
    if (monitor->iterations == monitor->restarted_at)
        monitor->fresh_rz = rz;
    return goes_on;
}

static bool make_room(vh_monitor *monitor)
{
    if (monitor->iterations < monitor->capacity)
        return true;
    const int64_t capacity = 2 * monitor->capacity + 64;
    double *history = realloc(monitor->history, (size_t)capacity * sizeof *history);
    monitor->history = history ? history : monitor->history;
    double *gains = realloc(monitor->gains, (size_t)capacity * sizeof *gains);
    monitor->gains = gains ? gains : monitor->gains;
    monitor->capacity = capacity;
    return vh_comm_all(monitor->settings.comm, history && gains);
}

bool vh_monitor_step(vh_monitor *monitor, double alpha, double gain)
{
    if (!make_room(monitor))
        return stop_with(monitor, VH_OUT_OF_MEMORY);
    monitor->history[monitor->iterations] = monitor->estimate;
    monitor->gains[monitor->iterations++] = gain;
    monitor->alpha = alpha;
    monitor->energy -= gain;
    if (monitor->settings.estimator != VH_BY_DECAY || monitor->settings.stop != VOXHOM_STOP_TENSOR)
        return true;
    monitor->error = decay_estimate(monitor);
    return judge(monitor);
}

void vh_monitor_lower_least(vh_monitor *monitor, double eigenvalue)
{
    monitor->settings.least_eigenvalue = fmin(monitor->settings.least_eigenvalue, eigenvalue);
}

void vh_monitor_verify(vh_monitor *monitor, double energy, double roundoff)
{
    const vh_monitor_settings *settings = &monitor->settings;
    if (monitor->stop_reason == VH_CONVERGED && monitor->estimate > settings->tolerance)
        monitor->stop_reason = VH_STALLED;
    if (settings->stop == VOXHOM_STOP_RESIDUAL || monitor->stop_reason == VH_DIVERGED)
        return;
    /* Each step rounds the iterate anew, by up to half a unit in the last place. */
    const double steps = (double)(monitor->iterations - monitor->restarted_at + 1);
    const double rounding = settings->epsilon * settings->epsilon / 12 * steps * roundoff;
    const double allowed = 100 * settings->epsilon * fabs(monitor->fresh_energy);
    const double unexplained = fmax(0, fabs(energy - monitor->energy) - allowed);
    const double error = monitor->error + rounding + unexplained + settings->measure_error * energy;
    monitor->estimate = error < energy ? error / energy : 1;
    if (monitor->iterations > 0)
        monitor->history[monitor->iterations - 1] = monitor->estimate;
    if (monitor->estimate <= settings->tolerance)
        monitor->stop_reason = VH_CONVERGED;
    else if (monitor->stop_reason == VH_CONVERGED)
        monitor->stop_reason = VH_STALLED;
}
