#include "io/report/figures.h"

#include "io/json.h"
#include "io/report/paint.h"
#include "io/report/profiles.h"

#include <string.h>

typedef struct {
    const voxhom_solver *solver;
    const voxhom_result *result;
    const int64_t *size;
    int64_t area; /* of a slice */
    vh_planes planes;
    vh_arena arena;
} workspace;

/* One pass over the labels, for their middle slices and their profiles. */
static voxhom_status survey_phases(workspace *work, const vh_phase_groups *groups, json_t *data)
{
    vh_profile along[3];
    vh_profiles_create(work->size, &work->arena, along);
    uint16_t *labels = VH_NEW(&work->arena, uint16_t, work->area);
    uint8_t *phase_of = VH_NEW(&work->arena, uint8_t, UINT16_MAX + 1);
    if (work->arena.failed)
        return VOXHOM_NO_MEMORY;
    for (int phase = 0; phase < work->result->phase_count; phase++)
        phase_of[work->result->phases[phase]->label] = groups->of_phase[phase];

    for (int64_t z = 0; z < work->size[2]; z++) {
        const voxhom_status status = voxhom_grid_get_slices(voxhom_solver_grid(work->solver), z, 1,
                                                            labels, VOXHOM_UINT16, NULL);
        if (status)
            return status;
        for (int64_t y = 0; y < work->size[1]; y++)
            vh_profiles_add_row(along, phase_of, labels + y * work->size[0], work->size[0], y, z);
        vh_planes_take(&work->planes, z, labels);
    }
    return json_object_set_new(data, "profiles", vh_profiles_json(along, groups->count))
               ? VOXHOM_NO_MEMORY
               : VOXHOM_OK;
}

static workspace open_workspace(const voxhom_solver *solver)
{
    workspace work = {.solver = solver,
                      .result = voxhom_solver_result(solver),
                      .size = voxhom_grid_size(voxhom_solver_grid(solver))};
    work.area = work.size[0] * work.size[1];
    work.planes = vh_planes_create(work.size, &work.arena);
    return work;
}

/* `load` is -1 for what belongs to none. */
static json_t *add_picture(const workspace *work, json_t *slices, const char *name,
                           const char *title, int load, vh_paint paint)
{
    return vh_json_append(slices, json_pack("{ss ss si so}", "name", name, "title", title, "load",
                                            load, "scale", vh_paint_planes(&work->planes, paint)));
}

static bool take_planes(workspace *work, int field)
{
    const int components = work->result->fields[field]->components;
    for (int plane = 0; plane < 3; plane++) {
        int64_t first[3] = {0}, size[3] = {work->size[0], work->size[1], work->size[2]};
        first[plane] = size[plane] / 2;
        size[plane] = 1;
        if (!work->planes.values[plane])
            continue;
        vh_arena own = {0};
        double *values = VH_NEW(&own, double, components *size[0] * size[1] * size[2]);
        const bool is_read = values && !voxhom_solver_read_box(work->solver, field, first, size,
                                                               values, VOXHOM_FLOAT64, NULL);
        if (is_read)
            vh_planes_take_whole(&work->planes, plane, values, components);
        vh_arena_release(&own);
        if (!is_read)
            return false;
    }
    return true;
}

/* A load across a single slice gives fields that only repeat the phases. */
static bool is_worth_showing(const voxhom_solver *solver, int load)
{
    const voxhom_result *result = voxhom_solver_result(solver);
    const int64_t *size = voxhom_grid_size(voxhom_solver_grid(solver));
    for (int axis = 0; axis < 3 && result->loads[load]->axis >= 0; axis++)
        if (size[axis] == 1 && strchr(result->loads[load]->name, "xyz"[axis]))
            return result->load_count == 1;
    return true;
}

void vh_figures_take_load(vh_figures *figures, const voxhom_solver *solver, int load)
{
    const voxhom_result *result = voxhom_solver_result(solver);
    for (int i = 0; i < result->field_count && !figures->failed; i++) {
        const voxhom_field_info *field = result->fields[i];
        if (field->load != load || !field->title || !is_worth_showing(solver, load))
            continue;
        workspace work = open_workspace(solver);
        figures->failed = work.arena.failed || !take_planes(&work, i);
        if (!figures->failed)
            figures->fields = add_picture(&work, figures->fields ? figures->fields : json_array(),
                                          field->kind, field->title, load,
                                          field->is_signed ? VH_PAINT_SIGNED : VH_PAINT_MAGNITUDE);
        figures->failed |= !figures->fields;
        vh_arena_release(&work.arena);
    }
}

/* The planes hold labels. */
static json_t *add_phases(workspace *work, const vh_phase_groups *groups, json_t *slices)
{
    const voxhom_result *result = work->result;
    const vh_planes labels = work->planes;
    work->planes = vh_planes_create(work->size, &work->arena);
    float *of_label = VH_NEW(&work->arena, float, VOXHOM_MAX_LABELS);
    if (work->arena.failed) {
        json_decref(slices);
        return NULL;
    }
    const bool are_many = result->phase_count > groups->count;
    if (!are_many || !groups->is_mapped) {
        for (int p = 0; p < result->phase_count; p++)
            of_label[result->phases[p]->label] = (float)(p % 251);
        vh_planes_look_up(&work->planes, &labels, of_label);
        slices = add_picture(work, slices, are_many ? "labels" : "phases",
                             are_many ? "Labels, in colours that repeat" : "Phases", -1,
                             VH_PAINT_PHASES);
    }
    if (!are_many || groups->count == 1)
        return slices;
    for (int p = 0; p < result->phase_count; p++)
        of_label[result->phases[p]->label] = groups->has_ranges
                                                 ? (float)result->phases[p]->constants[0]
                                                 : (float)groups->of_phase[p];
    vh_planes_look_up(&work->planes, &labels, of_label);
    return groups->has_ranges
               ? add_picture(work, slices, "constants", result->property->rule_title, -1,
                             VH_PAINT_MAGNITUDE)
               : add_picture(work, slices, "phases", "Materials", -1, VH_PAINT_PHASES);
}

bool vh_add_figures(json_t *data, const vh_figures *figures, const voxhom_solver *solver,
                    const vh_phase_groups *groups, const vh_sections *grey)
{
    workspace work = open_workspace(solver);
    json_t *slices = work.arena.failed || figures->failed ? NULL : json_array();
    if (slices && grey) {
        vh_planes_thin(&work.planes, grey->planes);
        slices = add_picture(&work, slices, "grey", "Grey values", -1, VH_PAINT_GREY);
    }
    const bool is_surveyed = slices && !survey_phases(&work, groups, data);
    if (is_surveyed)
        slices = add_phases(&work, groups, slices);
    vh_arena_release(&work.arena);
    const bool is_whole =
        is_surveyed && (!figures->fields || json_array_extend(slices, figures->fields) == 0);
    return json_object_set_new(data, "slices", slices) == 0 && is_whole;
}

void vh_figures_release(vh_figures *figures)
{
    json_decref(figures->fields);
}
