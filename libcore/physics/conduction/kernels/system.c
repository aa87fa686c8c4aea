#include "libcore/physics/conduction/kernels/system.h"
#include "libcore/engine/multigrid/multigrid.h"
#include "libcore/physics/conduction/kernels/lippmann_schwinger.h"

#include <stdlib.h>
#include <string.h>

static const vh_scheme *const schemes[] = {
    [VOXHOM_SCHEME_FV] = &vh_fv,
    [VOXHOM_SCHEME_FE] = &vh_fe,
    [VOXHOM_SCHEME_SPECTRAL] = &vh_spectral,
};

static void retire(vh_system *system)
{
    vh_poisson_destroy(&system->poisson);
    vh_arena_release(&system->work);
}

static void destroy(vh_system *system)
{
    if (!system)
        return;
    retire(system);
    if (system->discrete.scheme->destroy)
        system->discrete.scheme->destroy(&system->discrete);
    vh_arena_release(&system->arena);
    free(system);
}

static double apply_scheme(void *state, real *in, real *out)
{
    static const double no_load[3] = {0};
    vh_discrete *discrete = state;
    return discrete->scheme->apply(discrete, in, no_load, 1, out);
}

static bool create_preconditioner(vh_system *system)
{
    vh_discrete *discrete = &system->discrete;
    vh_cg *cg = &system->cg;
    if (system->plan.preconditioner == VOXHOM_PRECOND_MULTIGRID) {
        vh_multigrid *multigrid =
            vh_multigrid_create(&system->work, discrete, system->plan.reference);
        cg->preconditioner = (vh_operator){vh_multigrid_cycle, multigrid};
        /* The finest level is the finite volumes themselves, and skips what is not stored. */
        if (system->plan.scheme == VOXHOM_SCHEME_FV)
            cg->matrix = (vh_operator){vh_multigrid_multiply, multigrid};
        return multigrid != NULL;
    }
    if (discrete->scheme->invert) {
        cg->preconditioner = (vh_operator){discrete->scheme->invert, discrete};
        return true;
    }
    cg->preconditioner = (vh_operator){vh_poisson_apply, &system->poisson};
    return vh_poisson_create(&system->poisson, &system->work, &discrete->space,
                             system->plan.reference);
}

static bool assemble(vh_system *system)
{
    const bool is_multigrid = system->plan.preconditioner == VOXHOM_PRECOND_MULTIGRID;
    vh_discrete *discrete = &system->discrete;
    vh_cg *cg = &system->cg;
    *cg = (vh_cg){.layout = &discrete->space.layout, .matrix = {apply_scheme, discrete}};
    if (!discrete->scheme->create(discrete, &system->arena, &system->work, is_multigrid) ||
        !create_preconditioner(system))
        return false;
    cg->r = VH_NEW(&system->work, real, cg->layout->length);
    cg->p = VH_NEW(&system->work, real, cg->layout->length);
    cg->q = VH_NEW(&system->work, real, cg->layout->length);
    cg->z = is_multigrid ? VH_NEW(&system->work, real, cg->layout->length) : cg->q;
    return vh_arena_agreed(&system->work, cg->layout->comm);
}

static vh_system *create(const vh_medium *medium, const vh_plan *plan)
{
    vh_system *system = malloc(sizeof *system);
    if (system)
        *system = (vh_system){.plan = *plan,
                              .discrete = {.scheme = schemes[plan->scheme], .medium = medium}};
    if (vh_comm_all(medium->comm, system != NULL) && assemble(system))
        return system;
    destroy(system);
    return NULL;
}

static bool add_load(vh_system *system, const double e0[3])
{
    vh_solution *solution = &system->solutions[system->solution_count++];
    memcpy(solution->e0, e0, sizeof solution->e0);
    solution->u = VH_NEW(&system->arena, real, system->cg.layout->length);
    return vh_arena_agreed(&system->arena, system->cg.layout->comm);
}

static void iterate(vh_system *system, vh_monitor *monitor)
{
    vh_discrete *discrete = &system->discrete;
    vh_solution *solution = &system->solutions[system->solution_count - 1];
    const vh_plan *plan = &system->plan;
    if (plan->method == VOXHOM_METHOD_BASIC) {
        vh_basic_iterate(discrete, &system->cg, plan->lambda, solution, monitor);
    } else if (plan->method != VOXHOM_METHOD_CG) {
        vh_krylov_iterate(discrete, &system->cg, plan->lambda, plan->method == VOXHOM_METHOD_BICG,
                          solution, monitor);
    } else {
        do {
            vh_monitor_restart(monitor, discrete->scheme->apply(discrete, solution->u, solution->e0,
                                                                -1, system->cg.r));
            vh_cg_iterate(&system->cg, solution->u, monitor);
        } while (monitor->stop_reason == VH_RESTART);
    }
}

static bool measure(vh_system *system, vh_sums *sums)
{
    return system->discrete.scheme->measure(&system->discrete, &system->arena, system->solutions,
                                            system->solution_count, sums);
}

static int64_t slice_bytes(const vh_system *system)
{
    return system->discrete.scratch.bytes;
}

static void slice(const vh_system *system, int solution, int64_t z, double (*values)[4],
                  void *scratch)
{
    system->discrete.scheme->slice(&system->discrete, &system->solutions[solution], z, values,
                                   scratch);
}

const vh_engine vh_engine_variant = {VH_EPSILON, create, destroy,     add_load, iterate,
                                     measure,    retire, slice_bytes, slice};
