#include "libcore/solver/bracket.h"
#include "libcore/physics/planning.h"

#include <math.h>

static double kept_bytes(const voxhom_solver *solver)
{
    return vh_kept_bytes(&solver->job,
                         solver->physics->solution_bytes(&solver->job, &solver->plan));
}

bool vh_bracket_for(const voxhom_solver *solver, bool is_upper, vh_bracket *bracket)
{
    voxhom_options *options = &bracket->options;
    *bracket = (vh_bracket){solver->options, solver->job};
    bracket->job.options = options;
    options->method = VOXHOM_METHOD_CG;
    options->preconditioner = VOXHOM_PRECOND_AUTO;
    options->stop = VOXHOM_STOP_TENSOR;
    options->keep_fields = false;
    options->load_finished = NULL;
    if (options->memory_limit)
        options->memory_limit =
            (uint64_t)fmax((double)options->memory_limit - kept_bytes(solver), 1);
    solver->physics->bracket(&bracket->job, options, is_upper);
    return options->scheme != solver->options.scheme || solver->options.stop != VOXHOM_STOP_TENSOR;
}

double vh_run_peak_bytes(const voxhom_solver *solver)
{
    const vh_physics *physics = solver->physics;
    double peak = vh_job_peak_bytes(physics, &solver->job, &solver->plan);
    for (int is_upper = 0; solver->options.bounds && is_upper < 2; is_upper++) {
        vh_bracket bracket;
        if (!vh_bracket_for(solver, is_upper, &bracket))
            continue;
        const vh_plan plan = physics->plan(&bracket.job);
        peak = fmax(peak, kept_bytes(solver) + vh_job_peak_bytes(physics, &bracket.job, &plan));
    }
    return peak;
}

/* Every iterate's energy lies above its scheme's exact one: the upper bound needs room for rounding
 * alone, and the lower for the whole iteration error. */
void vh_bracket_take(voxhom_solver *solver, const vh_load_group *groups, bool is_upper)
{
    for (int load = 0; load < solver->result.load_count; load++) {
        const vh_outcome *outcome = vh_outcome_of(solver, groups, load);
        const double value = vh_solver_unscale(solver, outcome->energy[solver->places[load].load]);
        const double error = fmin(1, fmax(outcome->estimate, solver->options.tolerance) + 1e-13);
        double *bounds = is_upper ? solver->findings.upper : solver->findings.lower;
        if (outcome->finished && outcome->stop_reason != VH_DIVERGED)
            bounds[solver->loads[load].axis] = value * (is_upper ? 1 + 1e-13 : 1 - error);
    }
}
