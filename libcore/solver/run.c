/* Running a solver: its loads, then those for the bounds, and what the user should hear of them. */
#include "libcore/base/status.h"
#include "libcore/solver/problem.h"
#include "libcore/solver/solver.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    voxhom_solver *solver;
    voxhom_progress progress;
    int first_solve, first_load; /* of the stage that is running */
    const char *failure;         /* the first warning of a solve that did not converge */
} run;

__attribute__((format(printf, 2, 3))) static const char *warn(voxhom_solver *solver,
                                                              const char *format, ...)
{
    if (solver->result.warning_count == VH_MOST_WARNINGS)
        return "";
    char *text = solver->warnings[solver->result.warning_count];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, VH_WARNING_LENGTH, format, arguments);
    va_end(arguments);
    return solver->warning_list[solver->result.warning_count++] = text;
}

static bool tell_progress(int load, int64_t iteration, double estimate, double done, void *context)
{
    run *r = context;
    const voxhom_options *options = &r->solver->options;
    voxhom_progress *progress = &r->progress;
    progress->solve = r->first_solve + r->first_load + load;
    progress->axis = r->solver->loads[r->first_load + load].axis;
    progress->iteration = iteration;
    progress->error_estimate = estimate;
    progress->fraction = fmax(progress->fraction, (progress->solve + done) / progress->solves);
    return !options->progress || options->progress(progress, options->progress_context);
}

static voxhom_status run_stages(run *r, const vh_job *job, const vh_plan *plan, vh_stage stages[3])
{
    const voxhom_solver *solver = r->solver;
    for (int load = 0; load < job->load_count; load++) {
        const vh_place place = vh_place_of(solver, load);
        const double *e0 = solver->loads[load].e0;
        vh_stage *stage = &stages[place.stage];
        for (int axis = 0; axis < 3; axis++)
            stage->e0[place.load][axis] = e0[axis] / vh_length_of(e0);
        stage->load_count++;
        stage->plan = *plan;
        stage->callback = tell_progress;
        stage->context = r;
    }
    voxhom_status status = VOXHOM_OK;
    for (int stage = 0; stage < 3 && stages[stage].load_count > 0 && !status; stage++) {
        r->first_load = stage;
        status = vh_stage_run(&stages[stage], job);
    }
    r->first_solve += job->load_count;
    return status;
}

static const char *explain_failure(run *r, const char *name, const vh_outcome *outcome,
                                   bool is_double)
{
    voxhom_solver *solver = r->solver;
    const char *purpose = r->progress.for_bounds ? " for the bounds" : "";
    const bool could_switch = solver->options.preconditioner == VOXHOM_PRECOND_FFT &&
                              solver->options.scheme != VOXHOM_SCHEME_SPECTRAL &&
                              solver->options.method == VOXHOM_METHOD_CG;
    if (outcome->stop_reason == VH_DIVERGED)
        return warn(
            solver,
            "the basic scheme diverged under load %s: its reference medium must conduct more than "
            "half as well as the best phase; raise --omega from %g to 0.5 or more",
            name, solver->options.omega);
    if (outcome->stop_reason == VH_EXHAUSTED)
        return warn(solver,
                    "load %s%s has not converged: after %" PRId64
                    " steps its error is %.2g; raise --max-iterations%s",
                    name, purpose, outcome->iterations, outcome->estimate,
                    could_switch ? ", or try --precond multigrid" : "");
    return warn(solver,
                "load %s%s has not converged: it stalled at an error of %.2g, where rounding takes "
                "over; %s",
                name, purpose, outcome->estimate,
                is_double ? "raise --tol, or bring the conductivities closer together"
                          : "double precision would need more memory than there is, so raise --tol "
                            "or " VH_MEMORY_CURES);
}

static void explain_failures(run *r, const vh_stage stages[3])
{
    for (int load = 0; load < r->solver->result.load_count; load++) {
        const vh_outcome *outcome = vh_outcome_of(r->solver, stages, load);
        if (!outcome->finished || outcome->stop_reason == VH_CONVERGED)
            continue;
        const char *text =
            explain_failure(r, vh_load_name(r->solver->loads[load].axis), outcome,
                            stages[vh_place_of(r->solver, load).stage].plan.double_precision);
        r->failure = r->failure ? r->failure : text;
    }
}

static void explain_geometry(voxhom_solver *solver)
{
    static const char *const axes[] = {"",  "x",       "y",       "x and y",
                                       "z", "x and z", "y and z", "x, y and z"};
    const bool *mismatched = solver->stages[0].mismatched;
    const int set = mismatched[0] + 2 * mismatched[1] + 4 * mismatched[2];
    if (set)
        warn(solver,
             "the opposite faces across %s do not match, so the grid is not a periodic cell, and "
             "paths that "
             "end at a face make the periodic result too low; for a scan use --bc plates",
             axes[set]);
    for (int load = 0; load < solver->result.load_count; load++) {
        const vh_outcome *outcome = vh_outcome_of(solver, solver->stages, load);
        if (outcome->finished && outcome->solution < 0)
            warn(solver, "no conducting path %s along %s, so the conductivity there is exactly 0",
                 solver->options.boundary == VOXHOM_BC_PLATES ? "joins the plates"
                                                              : "winds round the cell",
                 vh_load_name(solver->loads[load].axis));
    }
}

/* Every iterate's energy lies above its scheme's exact one: the upper bound needs room for rounding
 * alone, and the lower for the whole iteration error. */
static void take_bound(voxhom_solver *solver, const vh_stage stages[3], bool is_upper)
{
    for (int load = 0; load < solver->result.load_count; load++) {
        const vh_outcome *outcome = vh_outcome_of(solver, stages, load);
        const double k = vh_solver_unscale(solver, outcome->energy[vh_place_of(solver, load).load]);
        const double error = fmin(1, fmax(outcome->estimate, solver->options.tolerance) + 1e-13);
        double *bounds = is_upper ? solver->result.bounds_upper : solver->result.bounds_lower;
        if (outcome->finished && outcome->stop_reason != VH_DIVERGED)
            bounds[solver->loads[load].axis] = k * (is_upper ? 1 + 1e-13 : 1 - error);
    }
}

static voxhom_status run_bound(run *r, bool is_upper, voxhom_status status)
{
    voxhom_options options;
    vh_materials materials;
    vh_job job;
    if (!vh_solver_bound_job(r->solver, is_upper, &options, &materials, &job)) {
        take_bound(r->solver, r->solver->stages, is_upper);
        return status;
    }
    if (status)
        return status;
    const vh_plan plan = vh_plan_for(&job);
    vh_stage stages[3] = {0};
    r->progress.for_bounds = true;
    status = run_stages(r, &job, &plan, stages);
    explain_failures(r, stages);
    take_bound(r->solver, stages, is_upper);
    for (int stage = 0; stage < 3; stage++)
        vh_stage_destroy(&stages[stage]);
    return status;
}

static int count_solves(const voxhom_solver *solver)
{
    int sets = 1;
    for (int is_upper = 0; solver->options.bounds && is_upper < 2; is_upper++) {
        voxhom_options options;
        vh_materials materials;
        vh_job job;
        sets += vh_solver_bound_job(solver, is_upper, &options, &materials, &job);
    }
    return sets * solver->result.load_count;
}

voxhom_status voxhom_solver_run(voxhom_solver *solver, voxhom_error *error)
{
    if (!solver || solver->has_run)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a solver runs once; create a new one");
    solver->has_run = true;
    run r = {.solver = solver, .progress = {.solves = count_solves(solver)}};
    voxhom_status status = run_stages(&r, &solver->job, &solver->plan, solver->stages);
    vh_solver_describe_loads(solver);
    explain_geometry(solver);
    explain_failures(&r, solver->stages);
    for (int is_upper = 0; solver->options.bounds && is_upper < 2; is_upper++)
        status = run_bound(&r, is_upper, status);
    if (solver->options.bounds && !vh_materials_are_diagonal(&solver->materials))
        warn(solver,
             "for the lower bound, phases with off-diagonal entries were replaced by weaker "
             "diagonal ones: it holds, but does not close in as the grid is refined");

    if (status == VOXHOM_CANCELLED)
        return VH_FAIL(error, status,
                       "the run was cancelled; the result holds the loads that had finished");
    if (status)
        return VH_FAIL(error, status,
                       "out of memory in a solve that needs about %.3g GB; " VH_MEMORY_CURES,
                       (double)solver->result.memory_estimate * 1e-9);
    return r.failure ? VH_FAIL(error, VOXHOM_NOT_CONVERGED, "%s", r.failure) : VOXHOM_OK;
}
