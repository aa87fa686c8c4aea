#include "libcore/solver/load_group.h"
#include "libcore/physics/loads.h"
#include "libcore/physics/planning.h"

#include <omp.h>

#include <math.h>
#include <stdlib.h>

static double all_voxels(const vh_load_group *group)
{
    return (double)(group->medium.size[0] * group->medium.size[1] * group->medium.size[2]);
}

double vh_job_peak_bytes(const vh_physics *physics, const vh_job *job, const vh_plan *plan)
{
    return vh_peak_bytes(job, physics->solution_bytes(job, plan), physics->work_bytes(job, plan));
}

/* Gives the grid that the medium is made of. */
static voxhom_grid pose(vh_load_group *group)
{
    voxhom_grid grid = *group->job->sample->grid;
    group->posed = group->loading;
    group->is_turned = vh_is_turned(group->job);
    if (!group->is_turned)
        return grid;
    grid.size[2] = grid.slab.count = grid.size[1];
    grid.size[1] = 1;
    vh_turn(grid.voxel_size, 3);
    group->posed.bc[1] = group->loading.bc[2];
    group->posed.bc[2] = group->loading.bc[1];
    for (int load = 0; load < group->posed.count; load++)
        vh_turn(group->posed.mean[load], group->posed.components);
    return grid;
}

static bool prepare(vh_load_group *group)
{
    const vh_job *job = group->job;
    const voxhom_options *options = job->options;
    const voxhom_grid grid = pose(group);
    if (!vh_medium_create(&group->medium, &group->arena, &grid, job->map, group->posed.bc,
                          options->threads) ||
        (options->boundary == VOXHOM_BC_PERIODIC &&
         !vh_survey_faces(&group->medium, group->mismatched)))
        return false;
    if (group->is_turned) {
        group->mismatched[1] = group->mismatched[2];
        group->mismatched[2] = false;
    }

    vh_medium *medium = &group->medium;
    medium->interfaces = job->walls;
    if (job->walls && group->number[0] == 0 &&
        !vh_faces_find(NULL, NULL, &grid, medium, &group->surface))
        return false;
    medium->interfaces = job->interfaces;
    medium->faces = job->interfaces ? &group->faces : NULL;
    medium->directions = job->directions;
    medium->porosities = job->porosities;
    if (job->interfaces &&
        !vh_faces_find(&group->faces, &group->arena, &grid, medium, &group->surface))
        return false;

    for (int load = 0; load < group->loading.count; load++)
        group->paths.voxels[load] = group->paths.pores[load] = all_voxels(group);
    if (job->map->empty >= 0 &&
        !vh_clusters_find(&group->paths, &group->paths_arena, &group->medium, job->joins_at_corners,
                          &group->posed))
        return false;
    if (!options->keep_fields && !options->load_finished)
        vh_arena_release(&group->paths_arena);
    return true;
}

typedef struct {
    const vh_load_group *group;
    int load;
} relay;

static bool relay_step(int64_t iteration, double estimate, double done, void *context)
{
    const relay *to = context;
    return to->group->callback(to->load, iteration, estimate, done, to->group->context);
}

/* Iterates on the latest load of the system, and holds the result against a fresh measure. */
static void converge(const vh_load_group *group, int solution, vh_monitor *monitor, vh_sums *sums)
{
    /* A second attempt starts from the true residual, which mends any drift of the recurrences. */
    for (int attempt = 0; attempt < 2; attempt++) {
        group->kernels->iterate(group->system, monitor);
        if (monitor->stop_reason == VH_CANCELLED || monitor->stop_reason == VH_OUT_OF_MEMORY ||
            monitor->stop_reason == VH_VANISHED)
            return;
        if (!group->kernels->measure(group->system, sums)) {
            monitor->stop_reason = VH_OUT_OF_MEMORY;
            return;
        }
        vh_monitor_verify(monitor, sums->energy[solution], sums->roundoff);
        if (monitor->stop_reason != VH_STALLED || !group->plan.double_precision ||
            group->job->options->method != VOXHOM_METHOD_CG)
            return;
    }
}

static vh_stop_reason solve_load(vh_load_group *group, int load)
{
    const vh_job *job = group->job;
    vh_outcome *outcome = &group->outcomes[load];
    if (!group->system)
        group->system = group->kernels->create(job, &group->plan, &group->medium, &group->posed,
                                               &group->memory);
    if (!group->system || !group->kernels->add_load(group->system, group->posed.mean[load]))
        return VH_OUT_OF_MEMORY;

    relay to = {group, group->number[load]};
    vh_monitor_settings settings = {.comm = group->medium.comm,
                                    .stop = job->options->stop,
                                    .tolerance = job->options->tolerance,
                                    .max_iterations = job->options->max_iterations,
                                    .epsilon = group->kernels->epsilon,
                                    .callback = relay_step,
                                    .context = &to};
    group->physics->monitor(job, &group->plan, &settings);
    vh_monitor monitor;
    vh_sums sums = {0};
    vh_monitor_begin(&monitor, &settings);
    converge(group, outcome->solution, &monitor, &sums);
    free(monitor.gains);
    outcome->history = monitor.history;
    outcome->iterations = monitor.iterations;
    outcome->is_slack = monitor.stop_reason == VH_VANISHED;
    if (outcome->is_slack)
        return VH_CONVERGED;
    outcome->estimate = monitor.estimate;
    outcome->coupling = sums.coupling / all_voxels(group);
    for (int other = 0; other <= load; other++)
        if (group->outcomes[other].solution >= 0 && !group->outcomes[other].is_slack)
            outcome->energy[other] =
                sums.energy[group->outcomes[other].solution] / all_voxels(group);
    for (int i = 0; i < group->loading.components; i++)
        outcome->response[i] = sums.response[i] / all_voxels(group);
    if (group->is_turned)
        vh_turn(outcome->response, group->loading.components);
    return monitor.stop_reason;
}

static void drop_system(vh_load_group *group)
{
    vh_arena_release(&group->memory.work);
    vh_arena_release(&group->memory.kept);
    group->system = NULL;
}

static void drop_outcomes(vh_load_group *group)
{
    for (int load = 0; load < VH_MOST_LOADS; load++) {
        free(group->outcomes[load].history);
        group->outcomes[load] = (vh_outcome){0};
    }
}

/* Returns the reason that ended the loads early, or VH_GO_ON. */
static vh_stop_reason solve_loads(vh_load_group *group, bool may_stall, double since)
{
    group->kernels = group->physics->kernels[vh_variant_for(group->plan.double_precision)];
    for (int load = 0, solutions = 0; load < group->loading.count; load++) {
        vh_outcome *outcome = &group->outcomes[load];
        if (!vh_comm_all(group->medium.comm,
                         group->callback(group->number[load], 0, INFINITY, 0, group->context)))
            return VH_CANCELLED;
        outcome->connected = group->paths.pores[load];
        outcome->solution = group->paths.voxels[load] > 0 ? solutions++ : -1;
        outcome->stop_reason = outcome->solution >= 0 ? solve_load(group, load) : VH_CONVERGED;
        if (outcome->stop_reason == VH_CANCELLED || outcome->stop_reason == VH_OUT_OF_MEMORY ||
            (outcome->stop_reason == VH_STALLED && !may_stall))
            return outcome->stop_reason;
        outcome->finished = true;
        outcome->seconds = omp_get_wtime() - since;
        since += outcome->seconds;
    }
    return VH_GO_ON;
}

voxhom_status vh_load_group_run(vh_load_group *group)
{
    const vh_job *job = group->job;
    const double start = omp_get_wtime(), limit = (double)job->options->memory_limit;
    vh_plan finer = group->plan;
    finer.double_precision = true;
    const bool has_room =
        vh_comm_all(job->sample->grid->comm,
                    limit == 0 || vh_job_peak_bytes(group->physics, job, &finer) <= limit);
    vh_stop_reason stop_reason = VH_OUT_OF_MEMORY;
    if (prepare(group))
        stop_reason = solve_loads(group, group->plan.double_precision || !has_room, start);
    if (stop_reason == VH_STALLED) {
        drop_system(group);
        drop_outcomes(group);
        group->plan = finer;
        stop_reason = solve_loads(group, true, start);
    }
    vh_arena_release(&group->memory.work);
    return stop_reason == VH_GO_ON       ? VOXHOM_OK
           : stop_reason == VH_CANCELLED ? VOXHOM_CANCELLED
                                         : VOXHOM_NO_MEMORY;
}

void vh_load_group_drop_fields(vh_load_group *group)
{
    drop_system(group);
    vh_arena_release(&group->arena);
    vh_arena_release(&group->paths_arena);
}

void vh_load_group_destroy(vh_load_group *group)
{
    vh_load_group_drop_fields(group);
    drop_outcomes(group);
}
