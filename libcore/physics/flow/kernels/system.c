/* The Stokes operator with its solutions, as the driver sees them. */
#include "libcore/engine/krylov/minres.h"
#include "libcore/physics/flow/kernels/measure.h"
#include "libcore/physics/flow/kernels/stokes.h"
#include "libcore/physics/kernels.h"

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
    vh_system_memory *memory;
} flow_system;

static bool assemble(flow_system *system, const vh_medium *medium)
{
    vh_stokes *stokes = &system->stokes;
    if (!vh_staggered_create(&stokes->grid, &system->memory->kept, &system->memory->work, medium))
        return false;
    real *vectors[5];
    for (int i = 0; i < 5; i++)
        vectors[i] = VH_NEW(&system->memory->work, real, 4 * stokes->grid.space.layout.length);
    system->minres = (vh_minres){.layout = &stokes->grid.space.layout,
                                 .blocks = 4,
                                 .multiply = vh_stokes_multiply,
                                 .preconditioner = {vh_stokes_precondition, stokes},
                                 .r = {vectors[0], vectors[1]},
                                 .z = vectors[2],
                                 .w = {vectors[3], vectors[4]}};
    return vh_arena_agreed(&system->memory->work, medium->comm) &&
           vh_stokes_create(stokes, &system->memory->work, vectors);
}

static void *create(const vh_job *job, const vh_plan *plan, const vh_medium *medium,
                    const vh_loading *loading, vh_system_memory *memory)
{
    (void)job, (void)plan, (void)loading;
    flow_system *system = VH_NEW(&memory->kept, flow_system, 1);
    if (!vh_arena_agreed(&memory->kept, medium->comm))
        return NULL;
    system->memory = memory;
    return assemble(system, medium) ? system : NULL;
}

static bool add_load(void *state, const double *force)
{
    flow_system *system = state;
    solution *own = &system->solutions[system->solution_count++];
    memcpy(own->force, force, sizeof own->force);
    own->x = VH_NEW(&system->memory->kept, real, 4 * system->minres.layout->length);
    return vh_arena_agreed(&system->memory->kept, system->minres.layout->comm);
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

static bool measure(void *state, vh_sums *sums)
{
    flow_system *system = state;
    const int last = system->solution_count - 1;
    double velocities[4];
    sums->energy[last] = find_residual(system);
    if (!vh_flow_sums(&system->stokes.grid.space, system->solutions[last].x, velocities))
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
        vh_flow_states(space, system->solutions[number].x, band.rows.first + row, band.z,
                       (double(*)[4])states + row * space->medium->size[0], scratch);
}

extern const vh_kernels vh_flow_kernels VH_PER_VARIANT(vh_flow_kernels);
const vh_kernels vh_flow_kernels = {.epsilon = VH_EPSILON,
                                    .create = create,
                                    .add_load = add_load,
                                    .iterate = iterate,
                                    .measure = measure,
                                    .slice_bytes = slice_bytes,
                                    .slice = slice};
