#include "libcore/physics/conduction/kernels/system.h"
#include "libcore/engine/multigrid/multigrid.h"
#include "libcore/physics/conduction/kernels/lippmann_schwinger.h"
#include "libcore/physics/conduction/plan.h"

#include <string.h>

static const vh_scheme *const schemes[] = {
    [VOXHOM_SCHEME_FV] = &vh_fv,
    [VOXHOM_SCHEME_FE] = &vh_fe,
    [VOXHOM_SCHEME_SPECTRAL] = &vh_spectral,
};

static double apply_scheme(void *state, real *in, real *out)
{
    static const double no_load[3] = {0};
    vh_discrete *discrete = state;
    return discrete->scheme->apply(discrete, in, no_load, 1, out);
}

static void links(const void *context, int64_t y, int64_t z, real *weights)
{
    const vh_discrete *discrete = context;
    discrete->scheme->links(discrete, y, z, weights, vh_scratch_mine(&discrete->scratch));
}

static bool create_multigrid(vh_system *system)
{
    const vh_discrete *discrete = &system->discrete;
    const double *h = discrete->medium->spacing;
    vh_stencil stencil = {.space = &discrete->space, .links = links, .context = discrete};
    for (int axis = 0; axis < 3; axis++)
        stencil.strength[axis] = discrete->conductors->shape[axis] / (h[axis] * h[axis]);
    vh_multigrid *multigrid = vh_multigrid_create(&system->memory->work, &stencil);
    system->cg.preconditioner = (vh_operator){vh_multigrid_cycle, multigrid};
    /* The finest level is the finite volumes themselves, and skips what is not stored. */
    if (discrete->scheme == &vh_fv)
        system->cg.matrix = (vh_operator){vh_multigrid_multiply, multigrid};
    else if (multigrid)
        vh_multigrid_add_jacobi(multigrid, 0.7);
    return multigrid != NULL;
}

static bool create_fft(vh_system *system, const double reference[3])
{
    vh_discrete *discrete = &system->discrete;
    vh_cg *cg = &system->cg;
    if (discrete->scheme->invert) {
        cg->preconditioner = (vh_operator){discrete->scheme->invert, discrete};
        return true;
    }
    cg->preconditioner = (vh_operator){vh_poisson_apply, &system->poisson};
    cg->step_and_precondition = vh_poisson_step;
    return vh_poisson_create(&system->poisson, &system->memory->work, &discrete->space, reference);
}

static bool assemble(vh_system *system, const vh_job *job, bool is_multigrid)
{
    vh_discrete *discrete = &system->discrete;
    vh_cg *cg = &system->cg;
    *cg = (vh_cg){.layout = &discrete->space.layout, .matrix = {apply_scheme, discrete}};
    if (!discrete->scheme->create(discrete, &system->memory->kept, &system->memory->work,
                                  is_multigrid) ||
        !(is_multigrid ? create_multigrid(system)
                       : create_fft(system, vh_conduction_reference(job))))
        return false;
    /* The K-cycle is so nearly linear that only hard problems repay the flexible method's
     * vector. */
    return vh_cg_allocate(cg, &system->memory->work,
                          is_multigrid && sizeof(real) == sizeof(double));
}

static void *create(const vh_job *job, const vh_plan *plan, const vh_medium *medium,
                    const vh_loading *loading, vh_system_memory *memory)
{
    (void)loading;
    vh_system *system = VH_NEW(&memory->kept, vh_system, 1);
    if (!vh_arena_agreed(&memory->kept, medium->comm))
        return NULL;
    *system = (vh_system){.method = job->options->method,
                          .lambda = vh_conduction_lambda(job),
                          .discrete = {.scheme = schemes[job->options->scheme],
                                       .medium = medium,
                                       .conductors = job->model},
                          .memory = memory};
    return assemble(system, job, plan->preconditioner == VOXHOM_PRECOND_MULTIGRID) ? system : NULL;
}

static bool add_load(void *state, const double *e0)
{
    vh_system *system = state;
    vh_solution *solution = &system->solutions[system->solution_count++];
    memcpy(solution->e0, e0, sizeof solution->e0);
    solution->u = VH_NEW(&system->memory->kept, real, system->cg.layout->length);
    return vh_arena_agreed(&system->memory->kept, system->cg.layout->comm);
}

static void iterate(void *state, vh_monitor *monitor)
{
    vh_system *system = state;
    vh_discrete *discrete = &system->discrete;
    vh_solution *solution = &system->solutions[system->solution_count - 1];
    if (system->method == VOXHOM_METHOD_BASIC) {
        vh_basic_iterate(discrete, &system->cg, system->lambda, solution, monitor);
    } else if (system->method != VOXHOM_METHOD_CG) {
        vh_krylov_iterate(discrete, &system->cg, system->lambda,
                          system->method == VOXHOM_METHOD_BICG, solution, monitor);
    } else {
        do {
            vh_monitor_restart(monitor, discrete->scheme->apply(discrete, solution->u, solution->e0,
                                                                -1, system->cg.r));
            vh_cg_iterate(&system->cg, solution->u, monitor);
        } while (monitor->stop_reason == VH_RESTART);
    }
}

static bool measure(void *state, vh_sums *sums)
{
    vh_system *system = state;
    return system->discrete.scheme->measure(&system->discrete, &system->memory->kept,
                                            system->solutions, system->solution_count, sums);
}

static int64_t slice_bytes(const void *state)
{
    const vh_system *system = state;
    return system->discrete.scratch.bytes;
}

static void slice(const void *state, int solution, vh_band band, double *states, void *scratch)
{
    const vh_system *system = state;
    system->discrete.scheme->slice(&system->discrete, &system->solutions[solution], band,
                                   (double(*)[4])states, scratch);
}

const vh_kernels vh_conduction_kernels = {.epsilon = VH_EPSILON,
                                          .create = create,
                                          .add_load = add_load,
                                          .iterate = iterate,
                                          .measure = measure,
                                          .slice_bytes = slice_bytes,
                                          .slice = slice};
