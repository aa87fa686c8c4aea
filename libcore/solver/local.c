#include "libcore/solver/local.h"
#include "libcore/base/threads.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/loads.h"

#include <math.h>
#include <string.h>

/* Without an empty material, each row is one run of cluster 1. */
static int64_t first_run(const vh_load_group *group, int64_t y, int64_t z)
{
    const int64_t row = z * group->medium.size[1] + y;
    return group->paths.runs ? group->paths.row_start[row] : row;
}

static vh_run run_at(const vh_load_group *group, int64_t run)
{
    return group->paths.runs ? group->paths.runs[run] : (vh_run){0, (int32_t)group->medium.size[0]};
}

/* 0 unless the run carries the load. */
static int32_t cluster_at(const vh_load_group *group, int64_t run, int load)
{
    const vh_clusters *paths = &group->paths;
    return !paths->runs                                    ? 1
           : paths->loads[paths->cluster[run]] >> load & 1 ? paths->cluster[run]
                                                           : 0;
}

typedef void (*row_visitor)(const vh_load_group *group, const vh_field_request *request, int64_t y,
                            int64_t z, double *states);

enum {
    BAND_VOXELS = 1024 /* whose states stay in the first cache */
};

static vh_run clip(vh_run run, const vh_field_request *request)
{
    const int64_t first = request->first[0], end = first + request->size[0];
    return (vh_run){run.start > first ? run.start : (int32_t)first,
                    run.end < end ? run.end : (int32_t)end};
}

static bool carries_load(const vh_load_group *group, const vh_field_request *request, vh_band band)
{
    for (int64_t index = first_run(group, band.rows.first, band.z),
                 end = first_run(group, band.rows.first + band.rows.count, band.z);
         index < end; index++) {
        const vh_run run = clip(run_at(group, index), request);
        if (run.start < run.end && cluster_at(group, index, request->load))
            return true;
    }
    return false;
}

static bool visit_rows(const vh_load_group *group, const vh_field_request *request,
                       bool only_potentials, row_visitor visit)
{
    const int solution = group->outcomes[request->load].solution;
    const int64_t *first = request->first, *size = request->size,
                  length = group->physics->fields->state_length;
    const int64_t nx = group->medium.size[0], end = first[1] + size[1];
    const bool is_whole = group->job->has_plane_fields;
    const int64_t rows = is_whole       ? group->medium.size[1]
                         : size[0] < nx ? 1
                                        : 1 + BAND_VOXELS / nx,
                  bands = (size[1] + rows - 1) / rows;
    const int threads = vh_threads_grant(group->medium.threads);
    vh_arena arena = {0};
    const vh_scratch states =
        vh_scratch_create(&arena, threads, (rows * nx + 8) * length * (int64_t)sizeof(double));
    const vh_scratch scratch = vh_scratch_create(
        &arena, threads, solution < 0 ? 0 : group->kernels->slice_bytes(group->system));
    const bool has_room = !arena.failed;
    VH_PARALLEL(threads)
    for (int64_t i = 0; i < (has_room ? bands * size[2] : 0); i++) {
        const int64_t y = first[1] + i % bands * rows, count = rows < end - y ? rows : end - y;
        const vh_band band = {first[2] + i / bands,
                              is_whole ? (vh_slab){0, rows} : (vh_slab){y, count}, first[0],
                              first[0] + size[0], only_potentials};
        double *own = vh_scratch_mine(&states);
        if (solution >= 0 && carries_load(group, request, band))
            group->kernels->slice(group->system, solution, band, own, vh_scratch_mine(&scratch));
        for (int64_t row = y; row < y + count; row++)
            visit(group, request, row, band.z, own + (row - band.rows.first) * nx * length);
    }
    vh_arena_release(&arena);
    return has_room;
}

static void sum_runs(const vh_load_group *group, const vh_field_request *request, int64_t y,
                     int64_t z, double *states)
{
    const int64_t length = group->physics->fields->state_length,
                  potentials = group->physics->fields->potentials;
    for (int64_t index = first_run(group, y, z); index < first_run(group, y + 1, z); index++) {
        const vh_run run = run_at(group, index);
        double *sums = (double *)request->values + index * potentials;
        for (int32_t x = run.start; x < run.end; x++)
            for (int64_t i = 0; i < potentials; i++)
                sums[i] += states[(x + 1) * length - potentials + i];
    }
}

/* Left free, the constant of each cluster would depend on the preconditioner and on the ranks. */
bool vh_local_find_offsets(vh_load_group *group, int load)
{
    const vh_comm *comm = group->medium.comm;
    const int64_t runs = first_run(group, 0, group->medium.slab.count);
    const int64_t clusters = group->paths.runs ? group->paths.count : 2,
                  potentials = group->physics->fields->potentials;
    vh_arena own = {0};
    double *sums = VH_NEW(&own, double, runs *potentials),
           *offsets = VH_NEW(&group->arena, double, (potentials + 1) * clusters);
    const vh_field_request request = {
        .load = load,
        .size = {group->medium.size[0], group->medium.size[1], group->medium.slab.count},
        .values = sums};
    const bool is_done =
        vh_comm_all(comm, sums && offsets && visit_rows(group, &request, true, sum_runs));
    if (is_done) {
        double *voxels = offsets + potentials * clusters;
        for (int64_t run = first_run(group, 0, 0); run < runs; run++) {
            const int32_t cluster = cluster_at(group, run, load);
            for (int64_t i = 0; i < potentials; i++)
                offsets[cluster * potentials + i] += sums[run * potentials + i];
            voxels[cluster] += run_at(group, run).end - run_at(group, run).start;
        }
        comm->sum(comm, offsets, (size_t)((potentials + 1) * clusters));
        for (int64_t i = 0; i < potentials * clusters; i++)
            offsets[i] /= fmax(voxels[i / potentials], 1);
        group->outcomes[load].offsets = offsets;
    }
    vh_arena_release(&own);
    return is_done;
}

static inline void store_floats(float *restrict to, int components, int64_t count,
                                const double *states, int64_t length)
{
    for (int64_t x = 0; x < count; x++)
        for (int c = 0; c < components; c++)
            to[x * components + c] = (float)states[x * length + c];
}

/* Copies the start of the voxels' states. */
static void store(const vh_field_request *request, int components, int64_t first, int64_t count,
                  const double *states, int64_t length)
{
    float *floats = (float *)request->values + first * components;
    if (request->type == VOXHOM_FLOAT64)
        for (int64_t x = 0; x < count; x++)
            memcpy((double *)request->values + (first + x) * components, states + x * length,
                   (size_t)components * sizeof(double));
    else if (components == 1)
        store_floats(floats, 1, count, states, length);
    else if (components == 3)
        store_floats(floats, 3, count, states, length);
    else
        store_floats(floats, components, count, states, length);
}

static void fill(const vh_field_request *request, int64_t first, int64_t count, double value)
{
    const size_t size = request->type == VOXHOM_FLOAT32 ? sizeof(float) : sizeof(double);
    if (value == 0)
        memset((char *)request->values + (size_t)first * size, 0, (size_t)count * size);
    for (int64_t i = first; value != 0 && request->type == VOXHOM_FLOAT32 && i < first + count; i++)
        ((float *)request->values)[i] = (float)value;
    for (int64_t i = first; value != 0 && request->type == VOXHOM_FLOAT64 && i < first + count; i++)
        ((double *)request->values)[i] = value;
}

static void write_row(const vh_load_group *group, const vh_field_request *request, int64_t y,
                      int64_t z, double *states)
{
    const vh_field_set *fields = group->physics->fields;
    const vh_field_kind *kind = &fields->kinds[request->kind];
    const double *offsets = kind->is_potential ? group->outcomes[request->load].offsets : NULL;
    const int64_t nx = request->size[0], length = fields->state_length;
    const int64_t first = ((z - request->first[2]) * request->size[1] + y - request->first[1]) * nx;
    vh_stretch at = {
        group->job, &group->medium, group->posed.mean[request->load], request->length, y,
        z,          {0, 0}};
    if (group->paths.runs)
        fill(request, first * kind->components, nx * kind->components, kind->blank);
    for (int64_t index = first_run(group, y, z); index < first_run(group, y + 1, z); index++) {
        const int64_t cluster = cluster_at(group, index, request->load);
        at.run = clip(run_at(group, index), request);
        if (!cluster || at.run.start >= at.run.end)
            continue;
        for (int i = 0; offsets && i < fields->potentials; i++)
            for (int32_t x = at.run.start; x < at.run.end; x++)
                states[(x + 1) * length - fields->potentials + i] -=
                    offsets[cluster * fields->potentials + i];
        fields->evaluate(&at, request->kind, states);
        for (int32_t x = at.run.start; group->is_turned && x < at.run.end; x++)
            vh_turn(states + x * length, kind->components);
        store(request, kind->components, first + at.run.start - request->first[0],
              at.run.end - at.run.start, states + at.run.start * length, length);
    }
}

bool vh_local_read(const vh_load_group *group, const vh_field_request *request)
{
    vh_field_request posed = *request;
    for (int axis = 1; axis < 3 && group->is_turned; axis++) {
        posed.first[axis] = request->first[3 - axis];
        posed.size[axis] = request->size[3 - axis];
    }
    return visit_rows(group, &posed, group->physics->fields->kinds[request->kind].is_potential,
                      write_row);
}
