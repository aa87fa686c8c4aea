/* Matches the labels of a grid with the conductivities given for them. */
#include "libcore/base/status.h"
#include "libcore/base/symmetric.h"
#include "libcore/solver/solver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LABELS = UINT16_MAX + 1,
    NAMED = 8 /* labels in a message */
};

static bool count_labels(voxhom_solver *solver, double *voxels)
{
    const voxhom_grid *grid = solver->grid;
    for (int code = 0; code < grid->code_count; code++)
        voxels[grid->label[code]] += (double)grid->voxels[code];
    grid->comm->sum(grid->comm, voxels, LABELS);
    int count = 0;
    for (int label = 0; label < LABELS; label++) {
        if (voxels[label] == 0)
            continue;
        if (count == VOXHOM_MAX_PHASES)
            return false;
        solver->phases[count] =
            (voxhom_phase_result){.label = label, .voxels = (int64_t)voxels[label]};
        solver->phase_list[count] = &solver->phases[count];
        solver->result.phase_count = ++count;
    }
    return true;
}

static voxhom_status take_census(voxhom_solver *solver, voxhom_error *error)
{
    const voxhom_grid *grid = solver->grid;
    bool is_complete = true;
    for (int64_t z = 0; z < grid->slab.count; z++)
        is_complete &= grid->is_set[z];
    if (!vh_comm_all(grid->comm, is_complete))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "some slices of the grid were never set; set them all first");
    double *voxels = calloc(LABELS, sizeof *voxels);
    voxhom_status status = VOXHOM_OK;
    if (!vh_comm_all(grid->comm, voxels != NULL))
        status = VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; " VH_MEMORY_CURES);
    else if (!count_labels(solver, voxels))
        status = VH_FAIL(error, VOXHOM_BAD_DATA,
                         "there are more than %d different labels; threshold the values, or merge "
                         "labels that share a conductivity",
                         VOXHOM_MAX_PHASES);
    free(voxels);
    return status;
}

static bool is_outside(const voxhom_solver *solver, int label)
{
    return solver->options.has_outside && label == solver->options.outside_label;
}

static voxhom_status assign(voxhom_solver *solver, const voxhom_phase *phases, size_t count,
                            voxhom_error *error)
{
    char missing[NAMED * 8 + 8] = "";
    int missing_count = 0, first_missing = 0;
    for (int p = 0; p < solver->result.phase_count; p++) {
        voxhom_phase_result *phase = &solver->phases[p];
        if (is_outside(solver, phase->label))
            continue;
        size_t i = 0;
        while (i < count && phases[i].label != phase->label)
            i++;
        if (i < count) {
            memcpy(phase->conductivity, phases[i].conductivity, sizeof phase->conductivity);
        } else if (missing_count++ < NAMED) {
            const size_t used = strlen(missing);
            first_missing = used ? first_missing : phase->label;
            (void)snprintf(missing + used, sizeof missing - used, "%s%d", used ? ", " : "",
                           phase->label);
        }
    }
    if (missing_count == 0)
        return VOXHOM_OK;
    return VH_FAIL(
        error, VOXHOM_BAD_DATA,
        "no conductivity is given for label%s %s%s; every label present needs one, as in -k %d=1",
        missing_count > 1 ? "s" : "", missing, missing_count > NAMED ? " and more" : "",
        first_missing);
}

static voxhom_status take_fractions(voxhom_solver *solver, voxhom_error *error)
{
    const int64_t *size = solver->grid->size, all = size[0] * size[1] * size[2];
    int64_t inside = 0;
    for (int p = 0; p < solver->result.phase_count; p++)
        inside += is_outside(solver, solver->phases[p].label) ? 0 : solver->phases[p].voxels;
    if (solver->options.has_outside && (inside == all || inside == 0))
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s voxel has label %d; give --outside the label of the space round the core",
            inside ? "no" : "every", solver->options.outside_label);
    for (int p = 0; p < solver->result.phase_count; p++)
        if (!is_outside(solver, solver->phases[p].label))
            solver->phases[p].fraction = (double)solver->phases[p].voxels / (double)inside;
    solver->inside = (double)inside / (double)all;
    return VOXHOM_OK;
}

/* Beyond these, products of the scaled numbers would leave the range of a double. */
static voxhom_status check_ranges(const voxhom_solver *solver, voxhom_error *error)
{
    double least = INFINITY, greatest = 0;
    for (int p = 0; p < solver->result.phase_count; p++)
        for (int axis = 0; axis < 3 && !vh_symmetric_is_zero(solver->phases[p].conductivity);
             axis++) {
            least = fmin(least, solver->phases[p].conductivity[axis]);
            greatest = fmax(greatest, solver->phases[p].conductivity[axis]);
        }
    if (greatest / least > 1e80)
        return VH_FAIL(
            error, VOXHOM_BAD_ARGUMENT,
            "the conductivities run from %g to %g, more than 1e80 apart; give 0 for an insulator",
            least, greatest);
    const double *h = solver->grid->voxel_size;
    if (fmax(h[0], fmax(h[1], h[2])) / fmin(h[0], fmin(h[1], h[2])) > 1e12)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "the voxel's edges, %g, %g and %g, are more than 1e12 apart; check their units", h[0],
            h[1], h[2]);
    return VOXHOM_OK;
}

voxhom_status vh_solver_take_phases(voxhom_solver *solver, const voxhom_phase *phases,
                                    size_t phase_count, voxhom_error *error)
{
    voxhom_status status = take_census(solver, error);
    if (!status)
        status = assign(solver, phases, phase_count, error);
    if (!status)
        status = take_fractions(solver, error);
    if (!status)
        status = check_ranges(solver, error);
    if (!status)
        vh_materials_collect(&solver->materials, solver->grid, solver->phases,
                             solver->result.phase_count);
    return status;
}
