#include "libcore/engine/krylov/minres.h"

#include <math.h>

/* The QR factorisation of the Lanczos matrix. The directions w are the columns of Z / R; index 0 is
 * the latest, and 1 the one before. */
typedef struct {
    double beta, cosine, sine, delta_bar, epsilon, phi_bar;
    double per_gamma[2];                /* turns a stored direction into w */
    double move;                        /* along the latest stored one, which x has yet to make */
    double slope[2];                    /* of each with the residual */
    double norm[2], overlap, all_norms; /* their products in the preconditioner's metric */
} factors;

/* next -= along * r; x makes its move; and the next direction takes the older one's place. */
static void advance(const vh_minres *m, const factors *f, int turn, double alpha, real *restrict x)
{
    const vh_layout *layout = m->layout;
    const real along = (real)(alpha / f->beta), of_z = (real)(1 / f->beta), move = (real)f->move,
               of_last = (real)((f->cosine * f->delta_bar + f->sine * alpha) * f->per_gamma[0]),
               of_older = (real)(f->epsilon * f->per_gamma[1]);
    VH_PARALLEL(layout->threads)
    for (int64_t item = 0; item < m->blocks * layout->planes; item++) {
        const int64_t *start = layout->start + item / m->blocks,
                      offset = item % m->blocks * layout->length;
        const real *restrict r = m->r[turn], *restrict z = m->z, *restrict last = m->w[turn];
        real *restrict next = m->r[!turn], *restrict older = m->w[!turn];
#pragma omp simd
        for (int64_t i = offset + start[0]; i < offset + start[1]; i++) {
            next[i] -= along * r[i];
            x[i] += move * last[i];
            older[i] = of_z * z[i] - of_last * last[i] - of_older * older[i];
        }
    }
}

/* Takes in a column of the Lanczos matrix. Returns by how much the step raises the energy. */
static double rotate(factors *f, double alpha, double beta)
{
    const factors old = *f;
    const double delta = old.cosine * old.delta_bar + old.sine * alpha,
                 gamma_bar = old.sine * old.delta_bar - old.cosine * alpha,
                 per_gamma = 1 / hypot(gamma_bar, beta), epsilon = old.epsilon;
    const double cosine = gamma_bar * per_gamma, sine = beta * per_gamma,
                 phi = cosine * old.phi_bar;
    const double slope =
        (-old.cosine * old.phi_bar - epsilon * old.slope[1] - delta * old.slope[0]) * per_gamma;
    const double norm = (1 + epsilon * epsilon * old.norm[1] + delta * delta * old.norm[0] +
                         2 * epsilon * delta * old.overlap) *
                        per_gamma * per_gamma;
    *f = (factors){.beta = beta,
                   .cosine = cosine,
                   .sine = sine,
                   .delta_bar = -old.cosine * beta,
                   .epsilon = old.sine * beta,
                   .phi_bar = sine * old.phi_bar,
                   .per_gamma = {per_gamma, old.per_gamma[0]},
                   .move = phi * per_gamma,
                   .slope = {sine * sine * slope, sine * sine * old.slope[0]},
                   .norm = {norm, old.norm[0]},
                   .overlap = -(epsilon * old.overlap + delta * old.norm[0]) * per_gamma,
                   .all_norms = old.all_norms + norm};
    return phi * slope * (1 + sine * sine);
}

void vh_minres_iterate(const vh_minres *m, real *x, vh_monitor *monitor)
{
    void *state = m->preconditioner.state;
    const double first = sqrt(fabs(m->preconditioner.apply(state, m->r[0], m->z)));
    factors f = {.beta = first, .cosine = -1, .phi_bar = first};
    double per_old_beta = 0;
    int turn = 0;
    for (; vh_monitor_residual(monitor, f.phi_bar * f.phi_bar); turn = !turn) {
        const double alpha =
            m->multiply(state, 1 / f.beta, m->z, -f.beta * per_old_beta, m->r[!turn]) / f.beta;
        advance(m, &f, turn, alpha, x);
        per_old_beta = 1 / f.beta;
        const double rise =
            rotate(&f, alpha, sqrt(fabs(m->preconditioner.apply(state, m->r[!turn], m->z))));
        /* The Frobenius norm of 1 / R exceeds the inverse of each harmonic Ritz value. Those
         * approach the least eigenvalue from above, hence the margin. */
        vh_monitor_lower_least(monitor, 0.5 / sqrt(f.all_norms));
        if (!vh_monitor_step(monitor, f.move, -rise))
            return;
    }
    for (int block = 0; block < m->blocks && isfinite(f.move) && f.move != 0; block++)
        vh_combine(m->layout, f.move, m->w[turn] + block * m->layout->length, 1,
                   x + block * m->layout->length);
}
