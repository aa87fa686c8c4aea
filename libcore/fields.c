/* Local fields, computed a slice at a time from the stored potential. */
#include "libcore/layers.h"
#include "libcore/solver.h"
#include "libcore/status.h"
#include "libcore/symmetric.h"

#include <math.h>

typedef struct {
    const vh_stage *stage;
    int load;      /* in the stage */
    double length; /* of e0 */
    voxhom_field field;
    voxhom_type type;
} request;

static int components(const request *r)
{
    return r->field == VOXHOM_FIELD_POTENTIAL ? 1 : 3;
}

/* Turns a voxel's e and u into the field that is asked for. */
static inline void evaluate(const request *r, int material, const double centre[3], double value[4])
{
    const vh_medium *medium = &r->stage->medium;
    const double *e0 = r->stage->e0[r->load], e[3] = {value[0], value[1], value[2]};
    double factor = r->length;
    if (r->field == VOXHOM_FIELD_POTENTIAL) {
        for (int axis = 0; axis < 3; axis++)
            value[3] += e0[axis] * centre[axis] * medium->spacing[axis];
        value[0] = -value[3] * medium->length_unit;
    } else if (r->field == VOXHOM_FIELD_J) {
        vh_symmetric_times(medium->materials.k[material], e, value);
        factor *= medium->materials.scale;
    }
    for (int axis = 0; axis < 3; axis++)
        value[axis] *= factor;
}

static void blank(const request *r, double (*values)[4], int64_t count)
{
    for (int64_t i = 0; i < count; i++)
        values[i][0] = values[i][1] = values[i][2] = r->field == VOXHOM_FIELD_POTENTIAL ? NAN : 0;
}

static void evaluate_row(const request *r, int64_t y, int64_t z, double (*values)[4])
{
    const vh_medium *medium = &r->stage->medium;
    const vh_paths *paths = &r->stage->paths;
    const uint8_t *voxels = vh_medium_row(medium, y, z);
    for (int64_t x = 0; x < medium->size[0]; x++) {
        const double centre[3] = {(double)x + 0.5, (double)y + 0.5,
                                  (double)(medium->slab.first + z) + 0.5};
        if (voxels[x] == medium->materials.insulator)
            blank(r, values + x, 1);
        else
            evaluate(r, voxels[x], centre, values[x]);
    }
    if (!paths->is_selective)
        return;
    const int64_t *row = paths->row_start + z * medium->size[1] + y;
    for (int64_t run = row[0]; run < row[1]; run++)
        if (!(paths->loads[run] >> r->load & 1))
            blank(r, values + paths->runs[run].start,
                  paths->runs[run].end - paths->runs[run].start);
}

static void store(const request *r, double (*values)[4], int64_t count, void *out, int64_t first)
{
    const int n = components(r);
    for (int64_t i = 0; i < count; i++)
        for (int c = 0; c < n; c++)
            if (r->type == VOXHOM_FLOAT32)
                ((float *)out)[(first + i) * n + c] = (float)values[i][c];
            else
                ((double *)out)[(first + i) * n + c] = values[i][c];
}

static bool compute(const request *r, int64_t first, int64_t count, void *out)
{
    const vh_stage *stage = r->stage;
    const int solution = stage->outcomes[r->load].solution;
    const int64_t nx = stage->medium.size[0], ny = stage->medium.size[1];
    const int threads = count < stage->medium.threads ? (int)count : stage->medium.threads;
    vh_arena arena = {0};
    const vh_scratch planes =
        vh_scratch_create(&arena, threads, nx * ny * (int64_t)sizeof(double[4]));
    const vh_scratch scratch = vh_scratch_create(
        &arena, threads, solution < 0 ? 0 : stage->engine->slice_bytes(stage->system));
    const bool has_room = !arena.failed;
    VH_PARALLEL(threads)
    for (int64_t i = 0; i < (has_room ? count : 0); i++) {
        double(*values)[4] = vh_scratch_mine(&planes);
        if (solution >= 0)
            stage->engine->slice(stage->system, solution, first + i, values,
                                 vh_scratch_mine(&scratch));
        for (int64_t y = 0; y < ny; y++, values += nx) {
            if (solution >= 0)
                evaluate_row(r, y, first + i, values);
            else
                blank(r, values, nx);
            store(r, values, nx, out, (i * ny + y) * nx);
        }
    }
    vh_arena_release(&arena);
    return has_room;
}

voxhom_status voxhom_solver_field(const voxhom_solver *solver, int load, voxhom_field field,
                                  int64_t first, int64_t count, void *values, voxhom_type type,
                                  voxhom_error *error)
{
    if (!solver || !values || (unsigned)field > VOXHOM_FIELD_POTENTIAL ||
        (type != VOXHOM_FLOAT32 && type != VOXHOM_FLOAT64))
        return VH_FAIL(
            error, VOXHOM_BAD_ARGUMENT,
            "give a solver, a voxhom_field and an array of VOXHOM_FLOAT32 or VOXHOM_FLOAT64");
    if (!solver->options.keep_fields)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the fields were not kept; set keep_fields in the options");
    if (load < 0 || load >= solver->result.load_count || !solver->loads[load].finished)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "there is no finished load %d; run the solver, and count its loads from 0",
                       load);
    const voxhom_status status = vh_grid_check_slices(solver->grid, first, count, error);
    if (status || count == 0)
        return status;
    const vh_place place = vh_place_of(solver, load);
    const double *e0 = solver->loads[load].e0;
    const request r = {&solver->stages[place.stage], place.load, hypot(hypot(e0[0], e0[1]), e0[2]),
                       field, type};
    if (!compute(&r, first - solver->grid->slab.first, count, values))
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for a slice of a field; crop or bin the scan");
    return VOXHOM_OK;
}
