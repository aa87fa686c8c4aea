#include "libcore/engine/krylov/cg.h"

#include <math.h>

bool vh_cg_allocate(vh_cg *cg, vh_arena *arena, bool is_flexible)
{
    cg->r = VH_NEW(arena, real, cg->layout->length);
    cg->p = VH_NEW(arena, real, cg->layout->length);
    cg->q = VH_NEW(arena, real, cg->layout->length);
    cg->z = is_flexible ? VH_NEW(arena, real, cg->layout->length) : cg->q;
    return vh_arena_agreed(arena, cg->layout->comm);
}

/* u += alpha p, the move of the step before, made now that p has to be read anyway; and then
 * p = z + beta p. */
static void advance(const vh_cg *cg, real *restrict u, real alpha, real beta)
{
    const vh_layout *layout = cg->layout;
    VH_PARALLEL(layout->threads)
    for (int64_t plane = 0; plane < layout->planes; plane++) {
        const real *restrict z = cg->z;
        real *restrict p = cg->p;
        for (int64_t i = layout->start[plane], end = layout->start[plane + 1]; i < end; i++) {
            u[i] += alpha * p[i];
            p[i] = z[i] + beta * p[i];
        }
    }
}

/* After the residual's move of the step before. */
static double precondition(const vh_cg *cg, double alpha)
{
    if (cg->step_and_precondition)
        return cg->step_and_precondition(cg->preconditioner.state, (real)alpha, cg->r, cg->z);
    if (alpha != 0)
        vh_combine(cg->layout, -alpha, cg->q, 1, cg->r);
    return cg->preconditioner.apply(cg->preconditioner.state, cg->r, cg->z);
}

void vh_cg_iterate(const vh_cg *cg, real *u, vh_monitor *monitor)
{
    const vh_layout *layout = cg->layout;
    const bool is_flexible = cg->z != cg->q;
    double alpha = 0, old_rz = 0, pq = 0;
    for (bool is_first = true;; is_first = false) {
        const double rz = precondition(cg, alpha);
        if (!vh_monitor_residual(monitor, rz))
            break;
        if (is_first)
            vh_combine(layout, 1, cg->z, 0, cg->p);
        else
            advance(cg, u, (real)alpha,
                    (real)(is_flexible ? -vh_dot(layout, cg->z, cg->q) / pq : rz / old_rz));
        pq = cg->matrix.apply(cg->matrix.state, cg->p, cg->q);
        alpha = rz / pq;
        old_rz = rz;
        if (!(pq > 0 && isfinite(alpha))) {
            monitor->stop_reason = VH_STALLED;
            return;
        }
        if (!vh_monitor_step(monitor, alpha, alpha * rz))
            break;
    }
    if (alpha != 0)
        vh_combine(layout, alpha, cg->p, 1, u);
}
