#include "libcore/physics/conduction/kernels/lippmann_schwinger.h"

#include <math.h>

void vh_basic_iterate(vh_discrete *discrete, const vh_cg *cg, double lambda, vh_solution *solution,
                      vh_monitor *monitor)
{
    for (double least = INFINITY;;) {
        const double energy =
            discrete->scheme->apply(discrete, solution->u, solution->e0, -1, cg->r);
        const double rz = cg->preconditioner.apply(cg->preconditioner.state, cg->r, cg->z);
        vh_monitor_restart(monitor, energy);
        if (!vh_monitor_residual(monitor, rz))
            return;
        /* In this norm the residual of a convergent iteration never grows. */
        least = fmin(least, rz);
        if (rz > 100 * least) {
            monitor->stop_reason = VH_DIVERGED;
            return;
        }
        if (!vh_monitor_step(monitor, 1 / lambda, 0))
            return;
        vh_combine(cg->layout, 1 / lambda, cg->z, 1, solution->u);
    }
}

bool vh_projector_create(vh_projector *projector, vh_arena *arena, vh_discrete *discrete,
                         const vh_cg *cg)
{
    const vh_medium *medium = discrete->medium;
    *projector = (vh_projector){.discrete = discrete, .cg = cg};
    return vh_layout_uniform(&projector->layout, arena, medium->comm, medium->threads, true,
                             medium->slab.count, 3 * medium->size[0] * medium->size[1]);
}

/* u = (D'D)^+ D' field. Spoils the field. */
static bool find_potential(const vh_projector *projector, real *field, real *u)
{
    const vh_cg *cg = projector->cg;
    return projector->discrete->scheme->divergence(projector->discrete, &projector->layout, field,
                                                   cg->r) &&
           !isnan(cg->preconditioner.apply(cg->preconditioner.state, cg->r, u));
}

bool vh_project(const vh_projector *projector, real *field)
{
    return find_potential(projector, field, projector->cg->z) &&
           projector->discrete->scheme->gradient(projector->discrete, projector->cg->z,
                                                 &projector->layout, field);
}

static void add_uniform(const vh_layout *layout, double factor, const double e0[3], real *field)
{
    for (int64_t z = 0; z < layout->planes; z++)
        for (int64_t axis = 0, n = vh_plane_size(layout, z) / 3; axis < 3; axis++)
            for (int64_t i = 0; i < n; i++)
                field[layout->start[z] + axis * n + i] += (real)(factor * e0[axis]);
}

typedef struct {
    vh_projector projector;
    double lambda;
    real *e, *r, *p, *q, *spare;
    real *shadow_r, *shadow_p; /* BiCG's; for CG, r and p themselves */
} krylov;

static void conduct(const krylov *k, const real *in, real *out)
{
    vh_combine(&k->projector.layout, 1, in, 0, out);
    k->projector.discrete->scheme->conduct(k->projector.discrete, &k->projector.layout, out);
}

/* out = (I + B) in. */
static bool multiply(const krylov *k, const real *in, real *out)
{
    conduct(k, in, out);
    vh_combine(&k->projector.layout, -1, in, 1 / k->lambda, out);
    const bool is_done = vh_project(&k->projector, out);
    vh_combine(&k->projector.layout, 1, in, 1, out);
    return is_done;
}

/* out = (I + B)' in. */
static bool multiply_transposed(const krylov *k, const real *in, real *out)
{
    vh_combine(&k->projector.layout, 1, in, 0, k->spare);
    const bool is_done = vh_project(&k->projector, k->spare);
    conduct(k, k->spare, out);
    vh_combine(&k->projector.layout, -1, k->spare, 1 / k->lambda, out);
    vh_combine(&k->projector.layout, 1, in, 1, out);
    return is_done;
}

/* Returns whether the monitor wants another step. The residual is -P L e / lambda. */
static bool is_unfinished(const krylov *k, vh_monitor *monitor)
{
    const vh_layout *layout = &k->projector.layout;
    conduct(k, k->e, k->spare);
    vh_monitor_restart(monitor, vh_dot(layout, k->e, k->spare));
    return vh_monitor_residual(monitor, k->lambda * k->lambda * vh_dot(layout, k->r, k->r));
}

static bool run_krylov(const krylov *k, const double e0[3], vh_monitor *monitor)
{
    const vh_layout *layout = &k->projector.layout;
    const bool is_bicg = k->shadow_r != k->r;
    add_uniform(layout, 1, e0, k->e);
    if (!multiply(k, k->e, k->r))
        return false;
    vh_combine(layout, 1, k->e, -1, k->r);
    vh_combine(layout, 1, k->r, 0, k->shadow_r);
    for (double old_rho = INFINITY; is_unfinished(k, monitor);) {
        const double rho = vh_dot(layout, k->shadow_r, k->r);
        vh_combine(layout, 1, k->r, rho / old_rho, k->p);
        if (is_bicg)
            vh_combine(layout, 1, k->shadow_r, rho / old_rho, k->shadow_p);
        old_rho = rho;
        if (!multiply(k, k->p, k->q))
            return false;
        const double alpha = rho / vh_dot(layout, k->shadow_p, k->q);
        if (!isfinite(alpha))
            monitor->stop_reason = VH_STALLED;
        if (!isfinite(alpha) || !vh_monitor_step(monitor, alpha, 0))
            break;
        vh_combine(layout, alpha, k->p, 1, k->e);
        vh_combine(layout, -alpha, k->q, 1, k->r);
        if (is_bicg && !multiply_transposed(k, k->shadow_p, k->q))
            return false;
        if (is_bicg)
            vh_combine(layout, -alpha, k->q, 1, k->shadow_r);
    }
    return true;
}

void vh_krylov_iterate(vh_discrete *discrete, const vh_cg *cg, double lambda, bool is_bicg,
                       vh_solution *solution, vh_monitor *monitor)
{
    vh_arena arena = {0};
    krylov k = {.lambda = lambda};
    bool is_done = vh_projector_create(&k.projector, &arena, discrete, cg);
    if (is_done) {
        real **vectors[] = {&k.e, &k.r, &k.p, &k.q, &k.spare, &k.shadow_r, &k.shadow_p};
        for (int i = 0; i < (is_bicg ? 7 : 5); i++)
            *vectors[i] = VH_NEW(&arena, real, k.projector.layout.length);
        k.shadow_r = is_bicg ? k.shadow_r : k.r;
        k.shadow_p = is_bicg ? k.shadow_p : k.p;
        is_done = vh_arena_agreed(&arena, discrete->medium->comm) &&
                  run_krylov(&k, solution->e0, monitor) &&
                  find_potential(&k.projector, k.e, solution->u);
    }
    if (!is_done)
        monitor->stop_reason = VH_OUT_OF_MEMORY;
    vh_arena_release(&arena);
}
