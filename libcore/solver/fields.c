/* Reading a solver's local fields. */
#include "libcore/base/spelling.h"
#include "libcore/physics/loads.h"
#include "libcore/solver/local.h"
#include "libcore/solver/solver.h"

static voxhom_status read_directions(const voxhom_solver *solver, int64_t first, int64_t count,
                                     void *values, voxhom_type type, voxhom_error *error)
{
    const voxhom_grid *grid = solver->sample.grid;
    const voxhom_status status = vh_grid_check_slices(grid, first, count, error);
    const int64_t area = grid->size[0] * grid->size[1];
    for (int64_t i = 0; !status && i < count * area; i++) {
        double unit[3];
        vh_unit_vector_of(solver->job.directions[(first - grid->slab.first + 1) * area + i], unit);
        for (int axis = 0; axis < 3; axis++)
            if (type == VOXHOM_FLOAT32)
                ((float *)values)[3 * i + axis] = (float)unit[axis];
            else
                ((double *)values)[3 * i + axis] = unit[axis];
    }
    return status;
}

voxhom_status voxhom_solver_read_field(const voxhom_solver *solver, int field, int64_t first,
                                       int64_t count, void *values, voxhom_type type,
                                       voxhom_error *error)
{
    if (!solver || !values || (type != VOXHOM_FLOAT32 && type != VOXHOM_FLOAT64))
        return VH_REFUSE("give a solver and an array of VOXHOM_FLOAT32 or VOXHOM_FLOAT64");
    if (field < 0 || field >= solver->result.field_count)
        return VH_REFUSE("there is no field %d; count those of the result from 0", field);
    const int load = solver->fields[field].load;
    if (load < 0)
        return read_directions(solver, first, count, values, type, error);
    const vh_place place = solver->places[load];
    if (!solver->has_fields[place.group] && !solver->options.keep_fields)
        return VH_REFUSE("the fields were not kept; set keep_fields in the options");
    if (!solver->loads[load].finished)
        return VH_REFUSE("there is no finished load %d; run the solver first", load);
    const voxhom_status status = vh_grid_check_slices(solver->sample.grid, first, count, error);
    if (status || count == 0)
        return status;
    const vh_field_request request = {
        .load = place.load,
        .length = vh_length_of(solver->loads[load].load, solver->physics->property.component_count),
        .kind = field % solver->physics->fields->count,
        .planes = {first - solver->sample.grid->slab.first, count},
        .values = values,
        .type = type};
    if (!vh_local_read(&solver->groups[place.group], &request))
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for a slice of a field; crop or bin the scan");
    return VOXHOM_OK;
}
