#include "libcore/engine/cg.h"

#include <math.h>

/* u += alpha p, the move of the step before, made now that p has to be read anyway; and then
 * p = z + beta p. */
static void turn(const vh_cg *cg, real *restrict u, real alpha, real beta)
{
    const vh_layers *layers = cg->layers;
    VH_PARALLEL(layers->threads)
    for (int64_t plane = 0; plane < layers->planes; plane++) {
        const real *restrict z = cg->z;
        real *restrict p = cg->p;
        for (int64_t i = layers->start[plane], end = layers->start[plane + 1]; i < end; i++) {
            u[i] += alpha * p[i];
            p[i] = z[i] + beta * p[i];
        }
    }
}

void vh_cg_iterate(const vh_cg *cg, real *u, vh_monitor *monitor)
{
    const vh_layers *layers = cg->layers;
    const bool is_flexible = cg->z != cg->q;
    double alpha = 0, old_rz = 0, pq = 0;
    for (bool is_first = true;; is_first = false) {
        const double rz = cg->preconditioner.apply(cg->preconditioner.state, cg->r, cg->z);
        if (!vh_monitor_residual(monitor, rz))
            break;
        if (is_first)
            vh_combine(layers, 1, cg->z, 0, cg->p);
        else
            turn(cg, u, (real)alpha,
                 (real)(is_flexible ? -vh_dot(layers, cg->z, cg->q) / pq : rz / old_rz));
        pq = cg->matrix.apply(cg->matrix.state, cg->p, cg->q);
        alpha = rz / pq;
        old_rz = rz;
        if (!(pq > 0 && isfinite(alpha))) {
            monitor->verdict = VH_STALLED;
            return;
        }
        if (!vh_monitor_step(monitor, alpha, alpha * rz))
            break;
        vh_combine(layers, -alpha, cg->q, 1, cg->r);
    }
    if (alpha != 0)
        vh_combine(layers, alpha, cg->p, 1, u);
}
