#include "libcore/solver/local.h"
#include "libcore/base/threads.h"
#include "libcore/parallel/layout.h"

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

static bool visit_rows(const vh_load_group *group, const vh_field_request *request,
                       row_visitor visit)
{
    const int solution = group->outcomes[request->load].solution;
    const int64_t ny = group->medium.size[1], first = request->planes.first,
                  row = group->medium.size[0] * group->physics->fields->state_length;
    const int threads = request->planes.count > 1 ? vh_threads_grant(group->medium.threads) : 1;
    vh_arena arena = {0};
    const vh_scratch slices =
        vh_scratch_create(&arena, threads, row * ny * (int64_t)sizeof(double));
    const vh_scratch scratch = vh_scratch_create(
        &arena, threads, solution < 0 ? 0 : group->kernels->slice_bytes(group->system));
    const bool has_room = !arena.failed;
    VH_PARALLEL(threads)
    for (int64_t z = first; z < first + (has_room ? request->planes.count : 0); z++) {
        double *states = vh_scratch_mine(&slices);
        if (solution >= 0)
            group->kernels->slice(group->system, solution, z, states, vh_scratch_mine(&scratch));
        for (int64_t y = 0; y < ny; y++)
            visit(group, request, y, z, states + y * row);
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
        .load = load, .planes = {0, group->medium.slab.count}, .values = sums};
    const bool is_done =
        vh_comm_all(comm, sums && offsets && visit_rows(group, &request, sum_runs));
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

/* Copies the start of the voxels' states; a `length` of 0 repeats the first. */
static inline void store(const vh_field_request *request, int components, int64_t first,
                         int64_t count, const double *states, int64_t length)
{
    for (int64_t x = 0; request->type == VOXHOM_FLOAT32 && x < count; x++)
        for (int c = 0; c < components; c++)
            ((float *)request->values)[(first + x) * components + c] =
                (float)states[x * length + c];
    for (int64_t x = 0; request->type == VOXHOM_FLOAT64 && x < count; x++)
        memcpy((double *)request->values + (first + x) * components, states + x * length,
               (size_t)components * sizeof(double));
}

static void write_row(const vh_load_group *group, const vh_field_request *request, int64_t y,
                      int64_t z, double *states)
{
    const vh_field_set *fields = group->physics->fields;
    const vh_field_kind *kind = &fields->kinds[request->kind];
    const double *offsets = group->outcomes[request->load].offsets;
    const double blank[] = {kind->blank, kind->blank, kind->blank,
                            kind->blank, kind->blank, kind->blank};
    const int64_t nx = group->medium.size[0], length = fields->state_length;
    const int64_t first = ((z - request->planes.first) * group->medium.size[1] + y) * nx;
    vh_stretch at = {
        group->job, &group->medium, group->loading.mean[request->load], request->length, y,
        z,          {0, 0}};
    for (int64_t index = first_run(group, y, z); index < first_run(group, y + 1, z); index++) {
        const int64_t cluster = cluster_at(group, index, request->load), done = at.run.end;
        if (!cluster)
            continue;
        at.run = run_at(group, index);
        for (int i = 0; offsets && i < fields->potentials; i++)
            for (int32_t x = at.run.start; x < at.run.end; x++)
                states[(x + 1) * length - fields->potentials + i] -=
                    offsets[cluster * fields->potentials + i];
        fields->evaluate(&at, request->kind, states);
        store(request, kind->components, first + done, at.run.start - done, blank, 0);
        store(request, kind->components, first + at.run.start, at.run.end - at.run.start,
              states + at.run.start * length, length);
    }
    store(request, kind->components, first + at.run.end, nx - at.run.end, blank, 0);
}

bool vh_local_read(const vh_load_group *group, const vh_field_request *request)
{
    return visit_rows(group, request, write_row);
}
