/* Local fields, computed a slice at a time from the stored potential. */
#include "libcore/base/status.h"
#include "libcore/base/symmetric.h"
#include "libcore/parallel/layout.h"
#include "libcore/solver/problem.h"
#include "libcore/solver/solver.h"

#include <math.h>
#include <string.h>

/* One of a stage's loads, and what to do with each row of its e and u. */
typedef struct request {
    const vh_stage *stage;
    int load;
    void (*visit)(const struct request *r, int64_t y, int64_t z, double (*values)[4]);
    int64_t first; /* plane of the slab */
    void *out;
    voxhom_field field;
    voxhom_type type;
    double length; /* of e0 */
} request;

/* Without an insulator, each row is one run of cluster 1. */
static int64_t first_run(const vh_stage *stage, int64_t y, int64_t z)
{
    const int64_t row = z * stage->medium.size[1] + y;
    return stage->paths.runs ? stage->paths.row_start[row] : row;
}

static vh_run run_at(const vh_stage *stage, int64_t run)
{
    return stage->paths.runs ? stage->paths.runs[run] : (vh_run){0, (int32_t)stage->medium.size[0]};
}

/* 0 unless the run carries the load. */
static int32_t cluster_at(const vh_stage *stage, int64_t run, int load)
{
    const vh_clusters *paths = &stage->paths;
    return !paths->runs                                    ? 1
           : paths->loads[paths->cluster[run]] >> load & 1 ? paths->cluster[run]
                                                           : 0;
}

static bool visit_rows(const request *r, int64_t planes)
{
    const vh_stage *stage = r->stage;
    const int solution = stage->outcomes[r->load].solution;
    const int64_t nx = stage->medium.size[0], ny = stage->medium.size[1];
    const int threads = planes < stage->medium.threads ? (int)planes : stage->medium.threads;
    vh_arena arena = {0};
    const vh_scratch slices =
        vh_scratch_create(&arena, threads, nx * ny * (int64_t)sizeof(double[4]));
    const vh_scratch scratch = vh_scratch_create(
        &arena, threads, solution < 0 ? 0 : stage->engine->slice_bytes(stage->system));
    const bool has_room = !arena.failed;
    VH_PARALLEL(threads)
    for (int64_t z = r->first; z < r->first + (has_room ? planes : 0); z++) {
        double(*values)[4] = vh_scratch_mine(&slices);
        if (solution >= 0)
            stage->engine->slice(stage->system, solution, z, values, vh_scratch_mine(&scratch));
        for (int64_t y = 0; y < ny; y++)
            r->visit(r, y, z, values + y * nx);
    }
    vh_arena_release(&arena);
    return has_room;
}

static void sum_runs(const request *r, int64_t y, int64_t z, double (*values)[4])
{
    for (int64_t index = first_run(r->stage, y, z); index < first_run(r->stage, y + 1, z);
         index++) {
        const vh_run run = run_at(r->stage, index);
        double sum = 0;
        for (int32_t x = run.start; x < run.end; x++)
            sum += values[x][3];
        ((double *)r->out)[index] = sum;
    }
}

/* The periodic problem leaves a constant free in each cluster, which would otherwise depend on the
 * preconditioner and on the ranks. */
bool vh_stage_level(vh_stage *stage, int load)
{
    const vh_comm *comm = stage->medium.comm;
    const int64_t runs = first_run(stage, 0, stage->medium.slab.count);
    const int64_t clusters = stage->paths.runs ? stage->paths.count : 2;
    vh_arena own = {0};
    double *sums = VH_NEW(&own, double, runs),
           *levels = VH_NEW(&stage->arena, double, 2 * clusters);
    const request r = {.stage = stage, .load = load, .visit = sum_runs, .out = sums};
    const bool is_done =
        vh_comm_all(comm, sums && levels && visit_rows(&r, stage->medium.slab.count));
    if (is_done) {
        double *voxels = levels + clusters;
        for (int64_t run = first_run(stage, 0, 0); run < runs; run++) {
            levels[cluster_at(stage, run, load)] += sums[run];
            voxels[cluster_at(stage, run, load)] +=
                run_at(stage, run).end - run_at(stage, run).start;
        }
        comm->sum(comm, levels, 2 * (size_t)clusters);
        for (int64_t cluster = 0; cluster < clusters; cluster++)
            levels[cluster] /= fmax(voxels[cluster], 1);
        stage->outcomes[load].levels = levels;
    }
    vh_arena_release(&own);
    return is_done;
}

/* Turns e and u into the field that is asked for, at the start of each voxel's values. */
static void evaluate(const request *r, vh_run run, int64_t y, int64_t z, double level,
                     double (*values)[4])
{
    const vh_medium *medium = &r->stage->medium;
    const double *e0 = r->stage->e0[r->load], *h = medium->spacing;
    const uint8_t *voxels = vh_medium_row(medium, y, z);
    if (r->field == VOXHOM_FIELD_POTENTIAL) {
        const double across = e0[1] * h[1] * ((double)y + 0.5) +
                              e0[2] * h[2] * ((double)(medium->slab.first + z) + 0.5);
        for (int32_t x = run.start; x < run.end; x++)
            values[x][0] = -(values[x][3] - level + e0[0] * h[0] * (x + 0.5) + across) *
                           medium->length_unit * r->length;
        return;
    }
    const double factor = r->length * (r->field == VOXHOM_FIELD_J ? medium->materials.scale : 1);
    for (int32_t x = run.start; x < run.end; x++) {
        double vector[3] = {values[x][0], values[x][1], values[x][2]};
        if (r->field == VOXHOM_FIELD_J)
            vh_symmetric_times(medium->materials.k[voxels[x]], values[x], vector);
        for (int axis = 0; axis < 3; axis++)
            values[x][axis] = factor * vector[axis];
    }
}

static void blank(const request *r, int64_t start, int64_t end, double (*values)[4])
{
    for (int64_t x = start; x < end; x++)
        values[x][0] = values[x][1] = values[x][2] = r->field == VOXHOM_FIELD_POTENTIAL ? NAN : 0;
}

static inline void store(const request *r, int components, int64_t first, double (*values)[4])
{
    const int64_t n = r->stage->medium.size[0];
    for (int64_t x = 0; r->type == VOXHOM_FLOAT32 && x < n; x++)
        for (int c = 0; c < components; c++)
            ((float *)r->out)[(first + x) * components + c] = (float)values[x][c];
    for (int64_t x = 0; r->type == VOXHOM_FLOAT64 && x < n; x++)
        memcpy((double *)r->out + (first + x) * components, values[x],
               (size_t)components * sizeof(double));
}

static void write_row(const request *r, int64_t y, int64_t z, double (*values)[4])
{
    const vh_stage *stage = r->stage;
    const double *levels = stage->outcomes[r->load].levels;
    int64_t done = 0;
    for (int64_t index = first_run(stage, y, z); index < first_run(stage, y + 1, z); index++) {
        const int32_t cluster = cluster_at(stage, index, r->load);
        const vh_run run = run_at(stage, index);
        if (!cluster)
            continue;
        blank(r, done, run.start, values);
        evaluate(r, run, y, z, levels ? levels[cluster] : 0, values);
        done = run.end;
    }
    blank(r, done, stage->medium.size[0], values);
    const int64_t first = ((z - r->first) * stage->medium.size[1] + y) * stage->medium.size[0];
    if (r->field == VOXHOM_FIELD_POTENTIAL)
        store(r, 1, first, values);
    else
        store(r, 3, first, values);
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
    const request r = {&solver->stages[place.stage],
                       place.load,
                       write_row,
                       first - solver->grid->slab.first,
                       values,
                       field,
                       type,
                       vh_length_of(solver->loads[load].e0)};
    if (!visit_rows(&r, count))
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for a slice of a field; crop or bin the scan");
    return VOXHOM_OK;
}
