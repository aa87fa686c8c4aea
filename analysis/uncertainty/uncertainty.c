/* The uncertainty as its users get it. */
#include "analysis/uncertainty/statement.h"
#include "analysis/variation.h"
#include "libcore/base/spelling.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define AT(member) offsetof(vh_budget, member)

static const struct {
    const char *name, *title;
    size_t offset;
} lists[] = {
    {"best", "Best estimate", AT(estimate.best)},
    {"lower", "Lower end", AT(estimate.lower)},
    {"upper", "Upper end", AT(estimate.upper)},
    {"threshold.lower", "Thresholds moved, lower", AT(threshold_lower)},
    {"threshold.upper", "Thresholds moved, upper", AT(threshold_upper)},
    {"sample_size", "Sample size", AT(errors[VH_SAMPLE_ERROR])},
    {"errors.voxel_size", "Voxel size", AT(errors[VH_VOXEL_ERROR])},
    {"errors.blur", "Blur", AT(errors[VH_BLUR_ERROR])},
    {"errors.threshold", "Threshold", AT(errors[VH_THRESHOLD_ERROR])},
    {"errors.sample_size", "Sample size", AT(errors[VH_SAMPLE_ERROR])},
    {"trend.unsharpened", "Not sharpened", AT(plain)},
    {"trend.full", "Every voxel", AT(trend[0])},
    {"trend.half", "Every second voxel", AT(trend[1])},
    {"trend.quarter", "Every fourth voxel", AT(trend[2])},
    {"staircase_growth", "Growth of the staircase", AT(growth)},
};

enum {
    LISTS = sizeof lists / sizeof *lists
};

typedef struct {
    voxhom_uncertainty base;
    voxhom_quantity quantities[LISTS];
    const voxhom_quantity *quantity_list[LISTS];
    double values[LISTS][6];
    vh_statement statements[6];
    const voxhom_statement *statement_list[6];
} storage;

static const char *unit_of(const voxhom_grid *grid)
{
    static const char *const names[] = {"m", "dm", "cm", "mm", NULL, NULL, "um", NULL, NULL, "nm"};
    for (int i = 0; i < 10; i++)
        if (names[i] && fabs(grid->metres * pow(10, i) - 1) < 1e-9)
            return names[i];
    return vh_shortest_edge(grid) == 1 && grid->metres == 0 ? "voxel" : "unit";
}

static void fill(storage *made, const voxhom_solver *solver, const vh_trials *trials)
{
    const voxhom_result *result = voxhom_solver_result(solver);
    made->base =
        (voxhom_uncertainty){LISTS, made->quantity_list, result->load_count, made->statement_list};
    for (int i = 0; i < LISTS; i++) {
        made->quantities[i] = (voxhom_quantity){.name = lists[i].name,
                                                .title = lists[i].title,
                                                .columns = result->property->component_count,
                                                .column_names = result->property->components,
                                                .values = made->values[i]};
        made->quantity_list[i] = &made->quantities[i];
        for (int axis = 0; axis < 6; axis++)
            made->values[i][axis] = NAN;
    }
    for (int load = 0; load < result->load_count; load++) {
        const vh_budget budget = vh_budget_of(trials, result, load);
        for (int i = 0; i < LISTS; i++)
            memcpy(&made->values[i][result->loads[load]->axis],
                   (const char *)&budget + lists[i].offset, sizeof(double));
        vh_word_budget(&budget, result, load, unit_of(voxhom_solver_grid(solver)),
                       &made->statements[load]);
        made->statement_list[load] = &made->statements[load].statement;
    }
}

static voxhom_status check(const voxhom_solver *solver, const voxhom_uncertainty_options *options,
                           voxhom_error *error)
{
    const voxhom_result *result = voxhom_solver_result(solver);
    if (options->struct_size != sizeof *options)
        return VH_REFUSE("the options are not of this release; start from "
                         "VOXHOM_UNCERTAINTY_OPTIONS_INIT, or update the library");
    if (result->loads[0]->axis < 0)
        return VH_REFUSE("--uncertainty needs unit loads; leave out --%s",
                         result->property->load_name);
    if (!vh_has_run(solver))
        return VH_REFUSE("the uncertainty needs a solver that has run to the end");
    if (options->segmenter && memcmp(voxhom_segmenter_result(options->segmenter)->size,
                                     voxhom_solver_grid(solver)->size, 3 * sizeof(int64_t)) != 0)
        return VH_REFUSE("the segmenter is not the one that made the solver's grid");
    return VOXHOM_OK;
}

voxhom_status voxhom_uncertainty_create(const voxhom_solver *solver,
                                        const voxhom_uncertainty_options *options,
                                        voxhom_uncertainty **uncertainty, voxhom_error *error)
{
    static const voxhom_uncertainty_options defaults = VOXHOM_UNCERTAINTY_OPTIONS_INIT;
    if (!solver || !uncertainty)
        return VH_REFUSE("the uncertainty needs a solver and a place to go");
    *uncertainty = NULL;
    options = options ? options : &defaults;
    const voxhom_result *result = voxhom_solver_result(solver);
    const vh_comm *comm = voxhom_solver_grid(solver)->comm;
    storage *made = malloc(sizeof *made);
    voxhom_status status = !vh_comm_all(comm, made != NULL) ? VH_NO_MEMORY(error, "the uncertainty")
                                                            : check(solver, options, error);
    vh_respell_error(result->settings->spelling, status, error);
    vh_trials trials;
    if (!status)
        status = vh_run_trials(solver, options, &trials, error);
    if (status) {
        free(made);
        return status;
    }
    fill(made, solver, &trials);
    *uncertainty = &made->base;
    return VOXHOM_OK;
}

void voxhom_uncertainty_destroy(voxhom_uncertainty *uncertainty)
{
    free(uncertainty);
}
