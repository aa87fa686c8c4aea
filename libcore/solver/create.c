#include "libcore/solver/create.h"
#include "libcore/base/spelling.h"
#include "libcore/base/threads.h"
#include "libcore/physics/loads.h"
#include "libcore/solver/bracket.h"
#include "libcore/solver/labels.h"
#include "libcore/solver/load_list.h"
#include "libcore/solver/options.h"
#include "libcore/solver/properties.h"
#include "libcore/solver/result.h"

#include <math.h>
#include <stdlib.h>

#define CORE_VARIATION 0.1 /* of its area, along a core's axis */

/* Beyond this, products of the scaled numbers would leave the range of a double. */
static voxhom_status check_voxel(const voxhom_grid *grid, voxhom_error *error)
{
    const double *h = grid->voxel_size;
    if (vh_longest_edge(grid) / vh_shortest_edge(grid) > 1e12)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "the voxel's edges, %g, %g and %g, are more than 1e12 apart; check their units", h[0],
            h[1], h[2]);
    return VOXHOM_OK;
}

static voxhom_status resolve_core(voxhom_solver *solver, voxhom_error *error)
{
    voxhom_options *options = &solver->options;
    double variation[3];
    if (!vh_survey_core(solver->sample.grid, options->outside_label, variation))
        return VH_OUT_OF_MEMORY(error);
    unsigned even = 0;
    int best = 2;
    for (int axis = 2; axis >= 0; axis--) {
        even |= (unsigned)(variation[axis] <= CORE_VARIATION) << axis;
        best = variation[axis] < variation[best] ? axis : best;
    }
    if (!even)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "label %d does not surround a core: even along %c the area inside it varies by "
            "%.0f %%; crop the core's ends, or leave out --outside",
            options->outside_label, "xyz"[best], 100 * variation[best]);
    const voxhom_property *property = &solver->physics->property;
    const int prescribed =
        vh_axis_of(solver->physics->prescribed(options), property->component_count);
    const unsigned asked = prescribed < 0 ? options->loads : 1U << prescribed;
    if (asked & ~even)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "with --outside the plates must lie across the core's axis, which is %s; use --load %s",
            vh_axis_names[best], property->components[best]);
    if (!asked)
        options->loads = 1U << best;
    for (int axis = 0; axis < 3; axis++)
        if ((asked ? asked : options->loads) >> axis & 1)
            solver->findings.straight =
                fmin(solver->findings.straight,
                     vh_survey_straight_share(solver->sample.grid, options->outside_label, axis));
    return solver->findings.straight < 0 ? VH_OUT_OF_MEMORY(error) : VOXHOM_OK;
}

static voxhom_status look_for_air(voxhom_solver *solver, voxhom_error *error)
{
    vh_specimen specimen;
    if (!vh_survey_specimen(solver->sample.grid, solver->job.map, &specimen))
        return VH_OUT_OF_MEMORY(error);
    if (specimen.is_alarming)
        vh_warn(
            &solver->warnings,
            "the specimen does not seem to fill the grid: %.0f %% of it is featureless, and is "
            "solved as part of the sample; segment the scan with --crop auto, or take --crop %s "
            "of this grid",
            100 * specimen.outside, vh_format_box(specimen.first, specimen.end).text);
    return VOXHOM_OK;
}

static voxhom_status check_memory(const voxhom_solver *solver, voxhom_error *error)
{
    const vh_comm *comm = solver->sample.grid->comm;
    const double need = (double)solver->result.memory_estimate,
                 supply = (double)solver->options.memory_limit;
    const bool is_short = supply > 0 && need > supply;
    double sums[3] = {is_short, is_short ? need : 0, is_short ? supply : 0};
    comm->sum(comm, sums, 3);
    if (sums[0] == 0)
        return VOXHOM_OK;
    return VH_FAIL(
        error, VOXHOM_NO_MEMORY,
        "the solve needs about %.3g GB of memory%s, and %.3g GB are available; %s",
        sums[1] / sums[0] * 1e-9, comm->size > 1 ? " per rank" : "", sums[2] / sums[0] * 1e-9,
        comm->size > 1 ? "crop or bin the scan, solve one load with --load, or use more nodes"
                       : VH_MEMORY_CURES);
}

static voxhom_status plan_run(voxhom_solver *solver, voxhom_error *error)
{
    voxhom_options *options = &solver->options;
    if (options->tolerance == 0)
        options->tolerance = solver->physics->property.default_tolerance;
    if (!options->max_iterations)
        options->max_iterations = options->method == VOXHOM_METHOD_BASIC ? 100000 : 20000;
    vh_list_loads(solver);
    solver->job.occupancy = vh_survey_occupancy(solver->sample.grid, solver->job.map);
    solver->plan = solver->physics->plan(&solver->job);
    options->preconditioner = solver->plan.preconditioner;
    solver->result.memory_estimate = (uint64_t)vh_run_peak_bytes(solver);
    if (!vh_comm_all(solver->sample.grid->comm, vh_result_begin(solver)))
        return VH_OUT_OF_MEMORY(error);
    return check_memory(solver, error);
}

static voxhom_status set_up(voxhom_solver *solver, const voxhom_grid *grid, vh_units units,
                            bool warns, voxhom_error *error)
{
    const vh_physics *physics = solver->physics = vh_physics_of(solver->materials);
    voxhom_options *options = &solver->options;
    options->threads = vh_threads_grant(options->threads);
    solver->warnings.spelling = options->spelling;
    solver->job = (vh_job){.sample = &solver->sample, .options = options, .units = units};
    solver->findings.straight = 1;
    voxhom_status status =
        vh_sample_create(&solver->sample, &solver->arena, grid,
                         options->has_outside ? options->outside_label : -1, error);
    if (!status)
        status = vh_check_labels(&solver->sample, solver->materials, physics->rules[0], error);
    if (!status)
        status = check_voxel(grid, error);
    if (!status && warns)
        vh_warn_of_idle_rules(&solver->sample, solver->materials, physics, &solver->warnings);
    if (!status)
        status = physics->model(&solver->job, solver->materials, options, &solver->arena,
                                &solver->warnings, error);
    if (!status && options->has_outside)
        status = resolve_core(solver, error);
    else if (!status && !options->trust_box)
        status = look_for_air(solver, error);
    return status ? status : plan_run(solver, error);
}

static voxhom_status create(const voxhom_grid *grid, const voxhom_materials *materials,
                            vh_units units, vh_rule_use use, const voxhom_options *options,
                            voxhom_solver **solver, voxhom_error *error)
{
    voxhom_solver *made = calloc(1, sizeof *made);
    const bool has_room =
        made && (use == VH_BORROW || !vh_rules_copy(&made->own_materials, materials, NULL));
    if (!vh_comm_all(grid->comm, has_room)) {
        voxhom_solver_destroy(made);
        return VH_OUT_OF_MEMORY(error);
    }
    made->materials = use == VH_BORROW ? materials : &made->own_materials;
    made->options = *options;
    const voxhom_status status = set_up(made, grid, units, use == VH_COPY_AND_WARN, error);
    if (status)
        voxhom_solver_destroy(made);
    else
        *solver = made;
    return status;
}

/* `whole` is the grid that this one is a part of, or itself. */
static voxhom_status create_part(const voxhom_grid *grid, const voxhom_grid *whole,
                                 const voxhom_materials *materials, vh_rule_use use,
                                 const voxhom_options *options, voxhom_solver **solver,
                                 voxhom_error *error)
{
    if (solver)
        *solver = NULL;
    if (!grid || !materials || !solver)
        return VH_REFUSE("a solver needs a grid, its materials and a place to go");
    voxhom_options adopted;
    voxhom_status status = vh_options_adopt(options, &adopted, error);
    if (!options)
        adopted.tolerance = 0;
    if (!status)
        status = vh_check_problem(materials, &adopted, error);
    const vh_units units = {whole->metres, vh_shortest_edge(whole)};
    if (!status)
        status = create(grid, materials, units, use, &adopted, solver, error);
    return vh_respell_error(adopted.spelling, status, error);
}

voxhom_status vh_solver_create(const voxhom_grid *grid, const voxhom_materials *materials,
                               vh_rule_use use, const voxhom_options *options,
                               voxhom_solver **solver, voxhom_error *error)
{
    return create_part(grid, grid, materials, use, options, solver, error);
}

voxhom_status voxhom_solver_create_with(const voxhom_grid *grid, const voxhom_materials *materials,
                                        const voxhom_options *options, voxhom_solver **solver,
                                        voxhom_error *error)
{
    return vh_solver_create(grid, materials, VH_COPY_AND_WARN, options, solver, error);
}

voxhom_status voxhom_solver_create_like(const voxhom_solver *model, const voxhom_grid *grid,
                                        const voxhom_options *options, voxhom_solver **solver,
                                        voxhom_error *error)
{
    return create_part(grid, model ? model->sample.grid : NULL, model ? model->materials : NULL,
                       VH_BORROW, options, solver, error);
}

void voxhom_solver_destroy(voxhom_solver *solver)
{
    if (!solver)
        return;
    for (int group = 0; group < VH_MOST_LOADS; group++)
        vh_load_group_destroy(&solver->groups[group]);
    vh_rules_release(&solver->own_materials);
    vh_arena_release(&solver->arena);
    free(solver);
}
