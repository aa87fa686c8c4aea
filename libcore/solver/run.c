/* Running a solver: its loads, then those for the bounds. */
#include "libcore/base/spelling.h"
#include "libcore/base/threads.h"
#include "libcore/solver/bracket.h"
#include "libcore/solver/explain.h"
#include "libcore/solver/local.h"
#include "libcore/solver/result.h"

#include <math.h>
#include <string.h>

typedef struct {
    voxhom_solver *solver;
    voxhom_progress progress;
    int first_solve;     /* of the job that is running */
    const char *failure; /* the first warning of a solve that did not converge */
} run;

static bool tell_progress(int load, int64_t iteration, double estimate, double done, void *context)
{
    run *r = context;
    const voxhom_options *options = &r->solver->options;
    voxhom_progress *progress = &r->progress;
    progress->solve = r->first_solve + load;
    progress->axis = r->solver->loads[load].axis;
    progress->load = r->solver->loads[load].name;
    progress->iteration = iteration;
    progress->error_estimate = estimate;
    progress->fraction = fmax(progress->fraction, (progress->solve + done) / progress->solves);
    return !options->progress || options->progress(progress, options->progress_context);
}

static voxhom_status run_group(run *r, vh_load_group *group, const vh_job *job, vh_plan plan)
{
    group->physics = r->solver->physics;
    group->job = job;
    group->plan = plan;
    group->callback = tell_progress;
    group->context = r;
    return vh_load_group_run(group);
}

/* Puts a group's finished loads into the result, and offers their fields to the caller. */
static voxhom_status hand_over(voxhom_solver *solver, int number, voxhom_status status)
{
    const voxhom_options *options = &solver->options;
    vh_load_group *group = &solver->groups[number];
    solver->has_fields[number] = options->keep_fields || options->load_finished;
    for (int load = 0; load < group->loading.count && group->outcomes[load].finished; load++) {
        if (solver->has_fields[number] && options->boundary == VOXHOM_BC_PERIODIC &&
            group->outcomes[load].solution >= 0 && !vh_local_find_offsets(group, load)) {
            status = VOXHOM_NO_MEMORY;
            break;
        }
        vh_result_take_load(solver, group->number[load]);
        const bool goes_on =
            !options->load_finished ||
            options->load_finished(solver, group->number[load], options->progress_context);
        if (!vh_comm_all(group->medium.comm, goes_on) && !status)
            status = VOXHOM_CANCELLED;
    }
    solver->has_fields[number] = options->keep_fields;
    if (!options->keep_fields)
        vh_load_group_drop_fields(group);
    return status;
}

static voxhom_status run_bracket(run *r, bool is_upper, voxhom_status status)
{
    voxhom_solver *solver = r->solver;
    vh_bracket bracket;
    if (!vh_bracket_for(solver, is_upper, &bracket)) {
        vh_bracket_take(solver, solver->groups, is_upper);
        return status;
    }
    if (status)
        return status;
    const vh_plan plan = solver->physics->plan(&bracket.job);
    vh_load_group groups[VH_MOST_LOADS] = {0};
    r->progress.for_bounds = true;
    r->first_solve += solver->result.load_count;
    for (int i = 0; i < bracket.job.group_count && !status; i++) {
        groups[i].loading = solver->groups[i].loading;
        memcpy(groups[i].number, solver->groups[i].number, sizeof groups[i].number);
        status = run_group(r, &groups[i], &bracket.job, plan);
        vh_load_group_drop_fields(&groups[i]);
    }
    const char *failure = vh_explain_failures(solver, groups);
    r->failure = r->failure ? r->failure : failure;
    vh_bracket_take(solver, groups, is_upper);
    for (int i = 0; i < bracket.job.group_count; i++)
        vh_load_group_destroy(&groups[i]);
    return status;
}

static int count_solves(const voxhom_solver *solver)
{
    int sets = 1;
    for (int is_upper = 0; solver->options.bounds && is_upper < 2; is_upper++) {
        vh_bracket bracket;
        sets += vh_bracket_for(solver, is_upper, &bracket);
    }
    return sets * solver->result.load_count;
}

voxhom_status voxhom_solver_run(voxhom_solver *solver, voxhom_error *error)
{
    if (!solver || solver->has_run)
        return VH_REFUSE("a solver runs once; create a new one");
    solver->has_run = true;
    solver->options.threads = vh_threads_grant(solver->options.threads);
    run r = {.solver = solver, .progress = {.solves = count_solves(solver)}};
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; i < solver->job.group_count && !status; i++)
        status =
            hand_over(solver, i, run_group(&r, &solver->groups[i], &solver->job, solver->plan));
    vh_explain_geometry(solver);
    r.failure = vh_explain_failures(solver, solver->groups);
    for (int is_upper = 0; solver->options.bounds && is_upper < 2; is_upper++)
        status = run_bracket(&r, is_upper, status);
    vh_result_update(solver);

    if (status == VOXHOM_CANCELLED)
        return VH_FAIL(error, status, "interrupted");
    if (status)
        return vh_respell_error(
            solver->options.spelling,
            VH_FAIL(error, status,
                    "out of memory in a solve that needs about %.3g GB; " VH_MEMORY_CURES,
                    (double)solver->result.memory_estimate * 1e-9),
            error);
    return r.failure ? VH_FAIL(error, VOXHOM_NOT_CONVERGED, "%s", r.failure) : VOXHOM_OK;
}
