/* The Stokes operator with its solutions, as the driver sees them. */
#include "libcore/engine/krylov/minres.h"
#include "libcore/physics/flow/kernels/stokes.h"
#include "libcore/physics/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double force[3];
    real *x;
} solution;

typedef struct {
    vh_stokes stokes;
    vh_minres minres;
    solution solutions[3];
    int solution_count;
    vh_arena arena, work; /* what the fields need, and the rest */
} flow_system;

static void retire(void *state)
{
    vh_arena_release(&((flow_system *)state)->work);
}

static void destroy(void *state)
{
    flow_system *system = state;
    if (!system)
        return;
    retire(system);
    vh_arena_release(&system->arena);
    free(system);
}

static bool assemble(flow_system *system, const vh_medium *medium)
{
    vh_stokes *stokes = &system->stokes;
    if (!vh_staggered_create(&stokes->grid, &system->arena, &system->work, medium))
        return false;
    real *vectors[5];
    for (int i = 0; i < 5; i++)
        vectors[i] = VH_NEW(&system->work, real, 4 * stokes->grid.space.layout.length);
    system->minres = (vh_minres){&stokes->grid.space.layout, 4,
                                 vh_stokes_multiply,         {vh_stokes_precondition, stokes},
                                 {vectors[0], vectors[1]},   vectors[2],
                                 {vectors[3], vectors[4]}};
    return vh_arena_agreed(&system->work, medium->comm) &&
           vh_stokes_create(stokes, &system->work, vectors);
}

static void *create(const vh_job *job, const vh_plan *plan, const vh_medium *medium,
                    const vh_loading *loading)
{
    (void)job, (void)plan, (void)loading;
    flow_system *system = calloc(1, sizeof *system);
    if (vh_comm_all(medium->comm, system != NULL) && assemble(system, medium))
        return system;
    destroy(system);
    return NULL;
}

static bool add_load(void *state, const double *force)
{
    flow_system *system = state;
    solution *own = &system->solutions[system->solution_count++];
    memcpy(own->force, force, sizeof own->force);
    own->x = VH_NEW(&system->arena, real, 4 * system->minres.layout->length);
    return vh_arena_agreed(&system->arena, system->minres.layout->comm);
}

static double dot(const vh_layout *layout, const real *a, const real *b)
{
    double sum = 0;
    for (int64_t at = 0; at < 4 * layout->length; at += layout->length)
        sum += vh_dot(layout, a + at, b + at);
    return sum;
}

/* Leaves the latest solution's residual in r[0]. Returns its energy, (f, x) + (x, r). */
static double find_residual(flow_system *system)
{
    const solution *own = &system->solutions[system->solution_count - 1];
    real *r = system->minres.r[0];
    vh_stokes_force(&system->stokes, own->force, r);
    const double work = dot(system->minres.layout, r, own->x);
    return work + vh_stokes_multiply(&system->stokes, -1, own->x, 1, r);
}

static void iterate(void *state, vh_monitor *monitor)
{
    flow_system *system = state;
    do {
        vh_monitor_restart(monitor, find_residual(system));
        vh_minres_iterate(&system->minres, system->solutions[system->solution_count - 1].x,
                          monitor);
    } while (monitor->stop_reason == VH_RESTART);
}

/* Each voxel's velocity is the mean over its two faces. `rows` has two rows. */
static void read_states(const vh_space *space, const real *x, int64_t y, int64_t z,
                        double (*states)[4], real *rows)
{
    const int64_t n = space->medium->size[0];
    for (int block = 0; block < 4; block++) {
        const real *own = x + block * space->layout.length, *next = rows + (block == 0);
        vh_space_read(space, own, y, z, rows);
        rows[space->size[0]] = rows[0];
        if (block == 1 || block == 2)
            next = vh_space_read(space, own, (y + (block == 1)) % space->size[1], z + (block == 2),
                                 rows + space->pitch);
        for (int64_t i = 0; i < n; i++)
            states[i][block] = ((double)rows[i] + next[i]) / 2;
    }
}

/* Of each velocity, and of the speed. */
static bool sum_velocities(const vh_space *space, const real *x, double sums[4])
{
    const vh_layout *layout = &space->layout;
    vh_arena own = {0};
    const vh_scratch scratch =
        vh_scratch_create(&own, layout->threads, 6 * space->pitch * (int64_t)sizeof(double));
    const bool has_room = vh_arena_agreed(&own, layout->comm);
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < (has_room ? layout->planes : 0); z++) {
        double(*states)[4] = vh_scratch_mine(&scratch), plane[4] = {0};
        for (int64_t y = 0; z < space->medium->slab.count && y < space->medium->size[1]; y++) {
            const uint8_t *voxels = vh_medium_row(space->medium, y, z);
            read_states(space, x, y, z, states, (real *)(states + space->pitch));
            for (int64_t i = 0; i < space->medium->size[0]; i++) {
                const double *u = states[i];
                if (voxels[i] == space->medium->empty)
                    continue;
                for (int axis = 0; axis < 3; axis++)
                    plane[axis] += u[axis];
                plane[3] += sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
            }
        }
        memcpy(layout->partial[z], plane, sizeof plane);
    }
    vh_arena_release(&own);
    vh_layout_sum(layout, 4, sums);
    return has_room;
}

static bool measure(void *state, vh_sums *sums)
{
    flow_system *system = state;
    const int last = system->solution_count - 1;
    double velocities[4];
    sums->energy[last] = find_residual(system);
    if (!sum_velocities(&system->stokes.grid.space, system->solutions[last].x, velocities))
        return false;
    for (int i = 0; i < last; i++) {
        sums->energy[i] = dot(system->minres.layout, system->solutions[i].x, system->minres.r[0]);
        for (int axis = 0; axis < 3; axis++)
            sums->energy[i] += system->solutions[i].force[axis] * velocities[axis];
    }
    memcpy(sums->response, velocities, 3 * sizeof *velocities);
    sums->coupling = velocities[3];
    return true;
}

static int64_t slice_bytes(const void *state)
{
    return 2 * ((const flow_system *)state)->stokes.grid.space.pitch * (int64_t)sizeof(real);
}

static void slice(const void *state, int number, vh_band band, double *states, void *scratch)
{
    const flow_system *system = state;
    const vh_space *space = &system->stokes.grid.space;
    for (int64_t row = 0; row < band.rows.count; row++)
        read_states(space, system->solutions[number].x, band.rows.first + row, band.z,
                    (double(*)[4])states + row * space->medium->size[0], scratch);
}

extern const vh_kernels vh_flow_kernels VH_PER_VARIANT(vh_flow_kernels);
const vh_kernels vh_flow_kernels = {VH_EPSILON, create, destroy,     add_load, iterate,
                                    measure,    retire, slice_bytes, slice};
