#include "io/report/figures.h"

#include "io/json.h"
#include "io/report/paint.h"

enum {
    PROFILE_POINTS = 500,
    CHUNK_VOXELS = 1 << 20
};

typedef struct {
    const vh_report *report;
    const voxhom_result *result;
    const int64_t *size;
    int64_t area, chunk; /* voxels a slice, and slices that `values` holds */
    double *values;
    vh_planes planes;
    vh_arena arena;
    voxhom_error *error;
} workspace;

/* ---- Phases: their middle slices, and their voxels in the layers along each axis ---- */

typedef struct {
    int64_t layers;
    int64_t *voxels; /* [phase][layer] */
    int32_t *layer_of;
} profile;

static profile create_profile(workspace *work, int axis)
{
    const int64_t length = work->size[axis];
    profile along = {.layers = length < PROFILE_POINTS ? length : PROFILE_POINTS};
    along.voxels = VH_NEW(&work->arena, int64_t, along.layers * work->result->phase_count);
    along.layer_of = VH_NEW(&work->arena, int32_t, length);
    for (int64_t i = 0; along.layer_of && i < length; i++)
        along.layer_of[i] = (int32_t)(i * along.layers / length);
    return along;
}

/* A run of one phase costs the profiles along y and z one addition. */
static void count_row(const profile along[3], const uint8_t *phase_of, const uint16_t *labels,
                      int64_t length, int64_t y, int64_t z)
{
    for (int64_t start = 0, end = 0; start < length; start = end) {
        const int phase = phase_of[labels[start]];
        int64_t *along_x = along[0].voxels + phase * along[0].layers;
        for (; end < length && labels[end] == labels[start]; end++)
            along_x[along[0].layer_of[end]]++;
        along[1].voxels[phase * along[1].layers + along[1].layer_of[y]] += end - start;
        along[2].voxels[phase * along[2].layers + along[2].layer_of[z]] += end - start;
    }
}

static json_t *profiles_json(const profile along[3], int phases)
{
    json_t *axes = json_array();
    for (int axis = 0; axis < 3; axis++) {
        const int64_t layers = along[axis].layers;
        json_t *curves = json_array();
        for (int phase = 0; phase < phases; phase++)
            curves = vh_json_append(curves,
                                    vh_json_integers(along[axis].voxels + phase * layers, layers));
        axes = vh_json_append(axes, curves);
    }
    return axes;
}

static voxhom_status survey_phases(workspace *work, json_t *data)
{
    const profile along[3] = {create_profile(work, 0), create_profile(work, 1),
                              create_profile(work, 2)};
    uint16_t *labels = VH_NEW(&work->arena, uint16_t, work->area);
    uint8_t *phase_of = VH_NEW(&work->arena, uint8_t, UINT16_MAX + 1);
    if (work->arena.failed)
        return VOXHOM_NO_MEMORY;
    for (int phase = 0; phase < work->result->phase_count; phase++)
        phase_of[work->result->phases[phase]->label] = (uint8_t)phase;

    for (int64_t z = 0; z < work->size[2]; z++) {
        const voxhom_status status =
            voxhom_grid_get_slices(work->report->grid, z, 1, labels, VOXHOM_UINT16, work->error);
        if (status)
            return status;
        for (int64_t y = 0; y < work->size[1]; y++)
            count_row(along, phase_of, labels + y * work->size[0], work->size[0], y, z);
        if (!vh_planes_need(&work->planes, z))
            continue;
        for (int64_t i = 0; i < work->area; i++)
            work->values[i] = phase_of[labels[i]];
        vh_planes_take(&work->planes, z, work->values, 1);
    }
    return json_object_set_new(data, "profiles", profiles_json(along, work->result->phase_count))
               ? VOXHOM_NO_MEMORY
               : VOXHOM_OK;
}

/* ---- Pictures ---- */

/* `load` is -1 for what belongs to none. */
static voxhom_status add_picture(workspace *work, json_t *slices, const char *name, int load,
                                 vh_paint paint)
{
    json_t *picture = json_pack("{ss si so}", "name", name, "load", load, "scale",
                                vh_paint_planes(&work->planes, paint));
    return json_array_append_new(slices, picture) ? VOXHOM_NO_MEMORY : VOXHOM_OK;
}

static voxhom_status add_field(workspace *work, json_t *slices, int load, voxhom_field field)
{
    for (int64_t z = 0; z < work->size[2];) {
        int64_t count = 0;
        while (count < work->chunk && z + count < work->size[2] &&
               vh_planes_need(&work->planes, z + count))
            count++;
        if (count == 0) {
            z++;
            continue;
        }
        const voxhom_status status = voxhom_solver_field(
            work->report->solver, load, field, z, count, work->values, VOXHOM_FLOAT64, work->error);
        if (status)
            return status;
        for (int64_t i = 0; i < count; i++)
            vh_planes_take(&work->planes, z++, work->values + 3 * i * work->area, 3);
    }
    return add_picture(work, slices, field == VOXHOM_FIELD_E ? "e" : "j", load, VH_PAINT_MAGNITUDE);
}

/* A load across a single slice gives fields that only repeat the phases. */
static bool is_worth_showing(const workspace *work, const voxhom_load_result *load)
{
    return load->finished &&
           (load->axis < 0 || work->size[load->axis] > 1 || work->result->load_count == 1);
}

static voxhom_status add_all(workspace *work, json_t *data)
{
    json_t *slices = json_array();
    if (json_object_set_new(data, "slices", slices) || work->arena.failed)
        return VOXHOM_NO_MEMORY;
    voxhom_status status = VOXHOM_OK;
    if (work->report->threshold_count > 0) {
        vh_planes_thin(&work->planes, work->report->grey->planes);
        status = add_picture(work, slices, "grey", -1, VH_PAINT_GREY);
    }
    if (!status)
        status = survey_phases(work, data);
    if (!status)
        status = add_picture(work, slices, "phases", -1, VH_PAINT_PHASES);
    for (int load = 0; !status && load < work->result->load_count; load++) {
        if (!is_worth_showing(work, work->result->loads[load]))
            continue;
        status = add_field(work, slices, load, VOXHOM_FIELD_E);
        if (!status)
            status = add_field(work, slices, load, VOXHOM_FIELD_J);
    }
    return status;
}

voxhom_status vh_add_figures(json_t *data, const vh_report *report, voxhom_error *error)
{
    workspace work = {.report = report,
                      .result = voxhom_solver_result(report->solver),
                      .size = voxhom_grid_size(report->grid),
                      .error = error};
    work.area = work.size[0] * work.size[1];
    work.chunk = CHUNK_VOXELS / work.area + 1;
    if (work.chunk > work.size[2])
        work.chunk = work.size[2];
    work.values = VH_NEW(&work.arena, double, 3 * work.chunk * work.area);
    work.planes = vh_planes_create(work.size, &work.arena);
    const voxhom_status status = add_all(&work, data);
    vh_arena_release(&work.arena);
    return status;
}
