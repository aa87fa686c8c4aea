/* Real transforms of many lines at once, onto the eigenvectors of the second difference.
 *
 * Each kind is one complex FFT with a rotation before or after it, and two real lines travel as one
 * complex line. That is several times faster than FFTW's own real-to-real kinds. */
#ifndef VOXHOM_LIBCORE_ENGINE_FFT_LINES_H
#define VOXHOM_LIBCORE_ENGINE_FFT_LINES_H

#include "libcore/engine/fft/dft.h"
#include "libcore/grid/medium.h"

#include <math.h>

enum {
    VH_LINE_BATCH = 16 /* neighbouring lines that are read together: a cache line of floats */
};

typedef struct {
    int64_t points;
    int64_t negated_from; /* places in the FFT's input from which the sign is flipped */
    int64_t *source;      /* the point at each place of the FFT's input */

    /* Mode k is t F[k] + conj(t) F[-k]. These are t of k and of -k, real and imaginary. */
    real *twiddles[2][2];
    double *angle;  /* mode k turns by this from point to point */
    double *weight; /* 1 / its squared length; 0 for a mode that plates rule out */
    vh_dft dft;
} vh_lines;

/* The eigenvalue of mode k. */
static inline double vh_second_difference(const vh_lines *lines, int64_t k)
{
    return 4 * sin(lines->angle[k] / 2) * sin(lines->angle[k] / 2);
}

/* The basis is Hartley's, cos + sin, for a periodic boundary; cosines for a sealed one; and sines
 * for plates. The boundary lies on the end points if they are corners, else half a step beyond
 * them. False when memory is short. */
bool vh_lines_create(vh_lines *lines, vh_arena *arena, int64_t points, vh_bc bc, bool on_corners)
    VH_PER_VARIANT(vh_lines_create);

/* In reals, a multiple of a cache line. Scratch starts on one. */
int64_t vh_lines_scratch(const vh_lines *lines) VH_PER_VARIANT(vh_lines_scratch);

/* Takes the first `count` columns of a matrix whose rows are `stride` apart, and writes their
 * products with the modes as the rows of `modes`. */
void vh_lines_analyse(const vh_lines *lines, const real *matrix, int64_t stride, int64_t count,
                      real *modes, real *scratch) VH_PER_VARIANT(vh_lines_analyse);

/* The transpose of that. */
void vh_lines_synthesise(const vh_lines *lines, const real *modes, int64_t count, real *matrix,
                         int64_t stride, real *scratch) VH_PER_VARIANT(vh_lines_synthesise);

/* The same for a plane, x fastest before and after, which may be done in place. */
int64_t vh_plane_scratch(const vh_lines axes[2]) VH_PER_VARIANT(vh_plane_scratch);
void vh_plane_analyse(const vh_lines axes[2], const real *plane, real *modes, real *scratch)
    VH_PER_VARIANT(vh_plane_analyse);
void vh_plane_synthesise(const vh_lines axes[2], const real *modes, real *plane, real *scratch)
    VH_PER_VARIANT(vh_plane_synthesise);

#endif
