/* Reading a solver's local fields. */
#include "libcore/base/spelling.h"
#include "libcore/physics/loads.h"
#include "libcore/solver/local.h"
#include "libcore/solver/solver.h"

static void read_directions(const voxhom_solver *solver, const vh_field_request *box)
{
    const int64_t *size = solver->sample.grid->size, nx = box->size[0], ny = box->size[1];
    for (int64_t i = 0; i < nx * ny * box->size[2]; i++) {
        const int64_t row =
            (box->first[2] + 1 + i / nx / ny) * size[1] + box->first[1] + i / nx % ny;
        double unit[3];
        vh_unit_vector_of(solver->job.directions[row * size[0] + box->first[0] + i % nx], unit);
        for (int axis = 0; axis < 3; axis++)
            if (box->type == VOXHOM_FLOAT32)
                ((float *)box->values)[3 * i + axis] = (float)unit[axis];
            else
                ((double *)box->values)[3 * i + axis] = unit[axis];
    }
}

static voxhom_status check_field(const voxhom_solver *solver, int field, voxhom_error *error)
{
    if (field < 0 || field >= solver->result.field_count)
        return VH_REFUSE("there is no field %d; count those of the result from 0", field);
    const int load = solver->fields[field].load;
    if (load >= 0 && !solver->has_fields[solver->places[load].group] &&
        !solver->options.keep_fields)
        return VH_REFUSE("the fields were not kept; set keep_fields in the options");
    if (load >= 0 && !solver->loads[load].finished)
        return VH_REFUSE("there is no finished load %d; run the solver first", load);
    return VOXHOM_OK;
}

static voxhom_status check_box(const voxhom_grid *grid, const int64_t first[3],
                               const int64_t size[3], voxhom_error *error)
{
    for (int axis = 0; axis < 2; axis++)
        if (first[axis] < 0 || size[axis] < 1 || size[axis] > grid->size[axis] - first[axis])
            return VH_REFUSE("the box does not lie within the grid along %c", "xy"[axis]);
    return vh_grid_check_slices(grid, first[2], size[2], error);
}

voxhom_status voxhom_solver_read_box(const voxhom_solver *solver, int field, const int64_t first[3],
                                     const int64_t size[3], void *values, voxhom_type type,
                                     voxhom_error *error)
{
    if (!solver || !first || !size || !values || (type != VOXHOM_FLOAT32 && type != VOXHOM_FLOAT64))
        return VH_REFUSE("give a solver and an array of VOXHOM_FLOAT32 or VOXHOM_FLOAT64");
    voxhom_status status = check_field(solver, field, error);
    if (!status)
        status = check_box(solver->sample.grid, first, size, error);
    if (status || size[2] == 0)
        return status;
    vh_field_request request = {
        .kind = field % solver->physics->fields->count,
        .first = {first[0], first[1], first[2] - solver->sample.grid->slab.first},
        .size = {size[0], size[1], size[2]},
        .values = values,
        .type = type};
    const int load = solver->fields[field].load;
    if (load < 0) {
        read_directions(solver, &request);
        return VOXHOM_OK;
    }
    request.load = solver->places[load].load;
    request.length =
        vh_length_of(solver->loads[load].load, solver->physics->property.component_count);
    if (!vh_local_read(&solver->groups[solver->places[load].group], &request))
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for a slice of a field; crop or bin the scan");
    return VOXHOM_OK;
}

voxhom_status voxhom_solver_read_field(const voxhom_solver *solver, int field, int64_t first,
                                       int64_t count, void *values, voxhom_type type,
                                       voxhom_error *error)
{
    const int64_t *size = solver ? solver->sample.grid->size : (const int64_t[3]){0};
    return voxhom_solver_read_box(solver, field, (const int64_t[]){0, 0, first},
                                  (const int64_t[]){size[0], size[1], count}, values, type, error);
}
