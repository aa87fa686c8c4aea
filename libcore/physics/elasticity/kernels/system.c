/* The elements with their preconditioner and their solutions, as the driver sees them. */
#include "libcore/engine/fft/navier.h"
#include "libcore/engine/rigid/rigid.h"
#include "libcore/physics/elasticity/kernels/measure.h"
#include "libcore/physics/elasticity/kernels/operator.h"

#include <string.h>

typedef struct {
    vh_mesh mesh;
    vh_navier navier;
    vh_cg cg;
    vh_deformation solutions[VH_MOST_LOADS];
    int solution_count;
    vh_system_memory *memory;
} elastic_system;

static double multiply(void *mesh, real *in, real *out)
{
    static const double no_strain[6] = {0};
    return vh_mesh_apply(mesh, in, no_strain, 1, out);
}

/* A plate is a mirror. A shear changes its sign in the mirrors across its two axes, which therefore
 * hold the tangential components; the others hold the normal one. */
static void hold_plates(const vh_loading *loading, bool is_fixed[3][3])
{
    const double *mean = loading->mean[0];
    for (int axis = 0; axis < 3; axis++) {
        const bool is_odd = mean[3 + (axis + 1) % 3] != 0 || mean[3 + (axis + 2) % 3] != 0;
        for (int c = 0; c < 3; c++)
            is_fixed[c][axis] = loading->bc[axis] == VH_PLATES && (c == axis) != is_odd;
    }
}

static bool create_multigrid(elastic_system *system)
{
    const vh_elements elements = {&system->mesh.triples, system->cg.matrix, vh_mesh_element,
                                  &system->mesh};
    vh_rigid *rigid = vh_rigid_create(&system->memory->work, &elements);
    system->cg.preconditioner = (vh_operator){vh_rigid_cycle, rigid};
    return rigid != NULL;
}

static bool create_fft(elastic_system *system)
{
    const vh_isotropic reference = system->mesh.solids->reference;
    system->cg.preconditioner.state = &system->navier;
    system->cg.step_and_precondition = vh_navier_step;
    return vh_navier_create(&system->navier, &system->memory->work, &system->mesh.triples,
                            reference.bulk - 2 * reference.shear / 3, reference.shear);
}

static bool assemble(elastic_system *system, const vh_medium *medium, bool is_multigrid)
{
    vh_mesh *mesh = &system->mesh;
    system->cg = (vh_cg){.layout = &mesh->triples.layout, .matrix = {multiply, mesh}};
    if (!vh_mesh_create(mesh, &system->memory->kept, &system->memory->work, medium, is_multigrid))
        return false;
    return (is_multigrid ? create_multigrid(system) : create_fft(system)) &&
           vh_cg_allocate(&system->cg, &system->memory->work, is_multigrid);
}

static void *create(const vh_job *job, const vh_plan *plan, const vh_medium *medium,
                    const vh_loading *loading, vh_system_memory *memory)
{
    elastic_system *system = VH_NEW(&memory->kept, elastic_system, 1);
    if (!vh_arena_agreed(&memory->kept, medium->comm))
        return NULL;
    *system = (elastic_system){.mesh.solids = job->model, .memory = memory};
    hold_plates(loading, system->mesh.triples.is_fixed);
    return assemble(system, medium, plan->preconditioner == VOXHOM_PRECOND_MULTIGRID) ? system
                                                                                      : NULL;
}

static bool add_load(void *state, const double *strain)
{
    elastic_system *system = state;
    vh_deformation *solution = &system->solutions[system->solution_count++];
    memcpy(solution->strain, strain, sizeof solution->strain);
    solution->u = VH_NEW(&system->memory->kept, real, system->cg.layout->length);
    return vh_arena_agreed(&system->memory->kept, system->cg.layout->comm);
}

static void iterate(void *state, vh_monitor *monitor)
{
    elastic_system *system = state;
    const vh_deformation *solution = &system->solutions[system->solution_count - 1];
    do {
        vh_monitor_restart(
            monitor, vh_mesh_apply(&system->mesh, solution->u, solution->strain, -1, system->cg.r));
        vh_cg_iterate(&system->cg, solution->u, monitor);
    } while (monitor->stop_reason == VH_RESTART);
}

static bool measure(void *state, vh_sums *sums)
{
    const elastic_system *system = state;
    vh_mesh_measure(&system->mesh, system->solutions, system->solution_count, sums);
    return true;
}

static int64_t slice_bytes(const void *state)
{
    return 4 * ((const elastic_system *)state)->mesh.triples.space.pitch * (int64_t)sizeof(real);
}

static void slice(const void *state, int solution, vh_band band, double *states, void *scratch)
{
    const elastic_system *system = state;
    vh_mesh_slice(&system->mesh, &system->solutions[solution], band, (double(*)[9])states, scratch);
}

extern const vh_kernels vh_elasticity_kernels VH_PER_VARIANT(vh_elasticity_kernels);
const vh_kernels vh_elasticity_kernels = {.epsilon = VH_EPSILON,
                                          .create = create,
                                          .add_load = add_load,
                                          .iterate = iterate,
                                          .measure = measure,
                                          .slice_bytes = slice_bytes,
                                          .slice = slice};
