#include "libcore/solver/load_group.h"
#include "libcore/solver/problem.h"

#include <omp.h>

#include <math.h>
#include <stdlib.h>

static double all_voxels(const vh_stage *stage)
{
    return (double)(stage->medium.size[0] * stage->medium.size[1] * stage->medium.size[2]);
}

static bool prepare(vh_stage *stage, const vh_job *job)
{
    const voxhom_options *options = job->options;
    const bool has_plates = options->boundary == VOXHOM_BC_PLATES;
    vh_bc bc[3];
    for (int axis = 0; axis < 3; axis++)
        bc[axis] = has_plates && options->sides == VOXHOM_SIDES_SEALED ? VH_SEALED : VH_PERIODIC;
    if (has_plates)
        bc[vh_axis_of(stage->e0[0])] = VH_PLATES;
    if (!vh_medium_create(&stage->medium, &stage->arena, job->grid, job->materials, bc,
                          options->threads) ||
        (!has_plates && !vh_survey_faces(&stage->medium, stage->mismatched)))
        return false;

    for (int load = 0; load < stage->load_count; load++)
        stage->paths.voxels[load] = all_voxels(stage);
    if (job->materials->insulator >= 0 &&
        !vh_clusters_find(&stage->paths, &stage->paths_arena, &stage->medium,
                          stage->plan.scheme == VOXHOM_SCHEME_FE, stage->e0, stage->load_count))
        return false;
    if (!options->keep_fields)
        vh_arena_release(&stage->paths_arena);
    return true;
}

typedef struct {
    const vh_stage *stage;
    int load;
} relay;

static bool relay_step(int64_t iteration, double estimate, double done, void *context)
{
    const relay *to = context;
    return to->stage->callback(to->load, iteration, estimate, done, to->stage->context);
}

/* Iterates on the latest load of the system, and holds the result against a fresh measure. */
static void converge(const vh_stage *stage, int solution, vh_monitor *monitor, vh_sums *sums)
{
    /* A second attempt starts from the true residual, which mends any drift of the recurrences. */
    for (int attempt = 0; attempt < 2; attempt++) {
        stage->engine->iterate(stage->system, monitor);
        if (monitor->stop_reason == VH_CANCELLED || monitor->stop_reason == VH_OUT_OF_MEMORY)
            return;
        if (!stage->engine->measure(stage->system, sums)) {
            monitor->stop_reason = VH_OUT_OF_MEMORY;
            return;
        }
        vh_monitor_verify(monitor, sums->energy[solution], sums->roundoff);
        if (monitor->stop_reason != VH_STALLED || !stage->plan.double_precision ||
            stage->plan.method != VOXHOM_METHOD_CG)
            return;
    }
}

static vh_stop_reason solve_load(vh_stage *stage, const vh_job *job, int load)
{
    const vh_comm *comm = stage->medium.comm;
    vh_outcome *outcome = &stage->outcomes[load];
    if (!stage->system)
        stage->system = stage->engine->create(&stage->medium, &stage->plan);
    if (!stage->system || !stage->engine->add_load(stage->system, stage->e0[load]))
        return VH_OUT_OF_MEMORY;

    relay to = {stage, load};
    vh_monitor_settings settings = {.comm = comm,
                                    .stop = job->options->stop,
                                    .tolerance = job->options->tolerance,
                                    .max_iterations = job->options->max_iterations,
                                    .epsilon = stage->engine->epsilon,
                                    .callback = relay_step,
                                    .context = &to};
    vh_plan_monitor(job, &stage->plan, &settings);
    vh_monitor monitor;
    vh_sums sums = {0};
    vh_monitor_begin(&monitor, &settings);
    converge(stage, outcome->solution, &monitor, &sums);
    free(monitor.gains);
    outcome->history = monitor.history;
    outcome->iterations = monitor.iterations;
    outcome->estimate = monitor.estimate;
    for (int other = 0; other <= load; other++)
        if (stage->outcomes[other].solution >= 0)
            outcome->energy[other] =
                sums.energy[stage->outcomes[other].solution] / all_voxels(stage);
    for (int axis = 0; axis < 3; axis++)
        outcome->current[axis] = sums.current[axis] / all_voxels(stage);
    return monitor.stop_reason;
}

static void drop_system(vh_stage *stage)
{
    if (stage->system)
        stage->engine->destroy(stage->system);
    stage->system = NULL;
}

static void drop_outcomes(vh_stage *stage)
{
    for (int load = 0; load < 3; load++) {
        free(stage->outcomes[load].history);
        stage->outcomes[load] = (vh_outcome){0};
    }
}

/* Returns the stop_reason that ended the loads early, or VH_GO_ON. */
static vh_stop_reason solve_loads(vh_stage *stage, const vh_job *job, bool may_stall, double since)
{
    stage->engine = vh_engine_for(stage->plan.double_precision);
    for (int load = 0, solutions = 0; load < stage->load_count; load++) {
        vh_outcome *outcome = &stage->outcomes[load];
        if (!vh_comm_all(stage->medium.comm, stage->callback(load, 0, INFINITY, 0, stage->context)))
            return VH_CANCELLED;
        outcome->connected = stage->paths.voxels[load];
        outcome->solution = outcome->connected > 0 ? solutions++ : -1;
        outcome->stop_reason = outcome->connected > 0 ? solve_load(stage, job, load) : VH_CONVERGED;
        if (outcome->stop_reason == VH_CANCELLED || outcome->stop_reason == VH_OUT_OF_MEMORY ||
            (outcome->stop_reason == VH_STALLED && !may_stall))
            return outcome->stop_reason;
        outcome->finished = true;
        outcome->seconds = omp_get_wtime() - since;
        since += outcome->seconds;
    }
    return VH_GO_ON;
}

static void drop_geometry(vh_stage *stage)
{
    drop_system(stage);
    vh_arena_release(&stage->arena);
    vh_arena_release(&stage->paths_arena);
}

static bool keep_fields(vh_stage *stage, const vh_job *job)
{
    if (stage->system)
        stage->engine->retire(stage->system);
    bool is_kept = true;
    for (int load = 0; job->options->boundary == VOXHOM_BC_PERIODIC && load < stage->load_count;
         load++) {
        vh_outcome *outcome = &stage->outcomes[load];
        if (outcome->finished && outcome->solution >= 0)
            outcome->finished = is_kept = is_kept && vh_stage_level(stage, load);
    }
    return is_kept;
}

voxhom_status vh_stage_run(vh_stage *stage, const vh_job *job)
{
    const double start = omp_get_wtime(), limit = (double)job->options->memory_limit;
    vh_plan finer = stage->plan;
    finer.double_precision = true;
    const bool has_room =
        vh_comm_all(job->grid->comm, limit == 0 || vh_plan_peak_bytes(job, &finer) <= limit);
    vh_stop_reason stop_reason = VH_OUT_OF_MEMORY;
    if (prepare(stage, job))
        stop_reason = solve_loads(stage, job, stage->plan.double_precision || !has_room, start);
    if (stop_reason == VH_STALLED) {
        drop_system(stage);
        drop_outcomes(stage);
        stage->plan = finer;
        stop_reason = solve_loads(stage, job, true, start);
    }
    if (!job->options->keep_fields)
        drop_geometry(stage);
    else if (!keep_fields(stage, job))
        stop_reason = VH_OUT_OF_MEMORY;
    return stop_reason == VH_GO_ON       ? VOXHOM_OK
           : stop_reason == VH_CANCELLED ? VOXHOM_CANCELLED
                                         : VOXHOM_NO_MEMORY;
}

void vh_stage_destroy(vh_stage *stage)
{
    drop_geometry(stage);
    drop_outcomes(stage);
}
