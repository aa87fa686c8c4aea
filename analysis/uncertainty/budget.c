/* The error of a voxel grid goes with a power of its share of staircase, so Richardson's
 * extrapolation takes it to 0. Sharpening undoes about two thirds of what blur did, so half of its
 * step is taken once more too. The factors are those that tests/validation/resolution bears out. */
#include "analysis/uncertainty/budget.h"
#include "analysis/statistics.h"

#include <gsl/gsl_statistics_double.h>

#include <math.h>

#define MOST_SPREAD 0.5     /* among the offsets, over the value */
#define MOST_CORRECTION 0.9 /* for the voxel size, over the value */

static const char *doubt_about(const vh_trial_values *v, double correction, double spread)
{
    int cut = 0;
    for (int k = 0; k < VH_OFFSETS; k++)
        cut += v->coarse[0][k] == 0;
    if (isnan(v->sharp))
        return "the sharpened scan could not be solved";
    if (isnan(correction))
        return "the grid is too small to be coarsened, or a coarser one could not be solved";
    if (v->sharp == 0 && v->plain == 0)
        return cut < VH_OFFSETS ? "coarsening makes a path where there is none"
                                : "there is no path, though the specimen may have one that is "
                                  "finer than the voxels";
    if (v->sharp == 0 || 2 * cut >= VH_OFFSETS)
        return "the path is so narrow that coarsening or sharpening cuts it";
    if (spread > MOST_SPREAD * v->sharp)
        return "the coarser grids disagree with each other";
    if (fabs(correction) > MOST_CORRECTION * v->sharp)
        return "the result changes too much with the voxel size to be extrapolated";
    return NULL;
}

static bool has_grey_map(const voxhom_result *result)
{
    for (int p = 0; p < result->phase_count; p++)
        if (!isnan(result->phases[p]->grey_value))
            return true;
    return false;
}

/* In a noisy scan, sharpening raises specks too, and goes far enough by itself. */
static double blur_factor(double noise)
{
    return 0.5 * fmin(1, fmax(0, (0.16 - noise) / 0.06));
}

static double clamp(double value, const voxhom_load_result *load)
{
    return isnan(value) ? value : fmin(fmax(fmax(value, 0), load->value_lower), load->value_upper);
}

static double sample_error(const vh_trials *trials, const double *values)
{
    if (trials->tile_count < 3)
        return NAN;
    const voxhom_scatter tiles = vh_scatter_of(values, trials->tile_count, 1);
    return tiles.mean > 0 ? (tiles.upper - tiles.mean) / tiles.mean *
                                sqrt(trials->tile_count * trials->tile_share)
                          : NAN;
}

vh_budget vh_budget_of(const vh_trials *trials, const voxhom_result *result, int load)
{
    const vh_trial_values *v = &trials->of_load[load];
    const voxhom_load_result *solved = result->loads[load];
    vh_budget budget = {.plain = v->plain,
                        .growth = trials->growth,
                        .trend = {v->sharp, gsl_stats_mean(v->coarse[0], 1, VH_OFFSETS),
                                  gsl_stats_mean(v->coarse[1], 1, VH_OFFSETS)}};
    const int order = result->property->order;
    const double steps[2] = {v->sharp - budget.trend[1], budget.trend[1] - budget.trend[2]};
    const double voxels = steps[0] / (pow(trials->growth, order) - 1), blur = v->sharp - v->plain;
    const double spread =
        gsl_stats_max(v->coarse[0], 1, VH_OFFSETS) - gsl_stats_min(v->coarse[0], 1, VH_OFFSETS);
    const double best = v->sharp + voxels + blur_factor(trials->noise) * blur;
    const double bend = fmax(0, fabs(steps[0] - steps[1] / (1 << order)) / ((1 << order) - 1));
    const double half =
        0.7 * fabs(voxels) + 0.9 * fabs(blur) + 0.5 * bend + 0.25 * spread + 0.0075 * v->sharp;
    budget.doubt = has_grey_map(result) ? "a grey map has no sharp shape to extrapolate to"
                                        : doubt_about(v, voxels, spread);
    budget.estimate = budget.doubt
                          ? (voxhom_estimate){NAN, NAN, NAN}
                          : (voxhom_estimate){clamp(best, solved), clamp(best - half, solved),
                                              clamp(best + half, solved)};

    const double down = v->lowered - v->middle, up = v->raised - v->middle;
    budget.threshold_lower =
        isnan(down + up) ? NAN : fmax(0, solved->value + fmin(0, fmin(down, up)));
    budget.threshold_upper = isnan(down + up) ? NAN : solved->value + fmax(0, fmax(down, up));
    const double size = fmax(budget.doubt ? v->sharp : budget.estimate.best, solved->value);
    budget.errors[VH_VOXEL_ERROR] = fabs(voxels) / size;
    budget.errors[VH_BLUR_ERROR] =
        isnan(trials->blur) ? NAN : (1 + blur_factor(trials->noise)) * fabs(blur) / size;
    budget.errors[VH_THRESHOLD_ERROR] =
        (budget.threshold_upper - budget.threshold_lower) / 2 / size;
    budget.errors[VH_SAMPLE_ERROR] = sample_error(trials, v->tiles);
    return budget;
}
