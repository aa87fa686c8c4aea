/* The systems along z that remain once x and y are transformed: for each mode of the plane,
 * (a + c K) u = b, with K the second difference.
 *
 * The coefficients are constant, so the matrix factors into one recurrence upward and one downward,
 * each with a decay rho. Boundaries are mirror images of b, and all that they and the other ranks
 * add to a slab is one starting value for each recurrence. So ranks trade two planes, not their
 * slabs. */
#ifndef VOXHOM_LIBCORE_ENGINE_FFT_COLUMNS_H
#define VOXHOM_LIBCORE_ENGINE_FFT_COLUMNS_H

#include "libcore/engine/space.h"

typedef struct {
    const vh_space *space;
    int64_t modes;
    int64_t chunk;    /* modes whose starting values one rank works out */
    real *rho, *gain; /* a mode */
    real *across[2];  /* rho^(planes - 1) for this rank's chunk: of a full slab, and of the last */
    real *ends;       /* a rank's chunk: its moments from below and above, then starting values */
    double mean_gain; /* of mode 0 where a = 0, for which nothing decays; else 0 */
    double *mean;     /* that mode's whole column */
} vh_columns;

/* The caller checks the arena, and then sets each mode. */
void vh_columns_create(vh_columns *columns, vh_arena *arena, const vh_space *space)
    VH_PER_VARIANT(vh_columns_create);

/* The solution is multiplied by `weight`. Threads may set different modes at once. */
void vh_columns_set(vh_columns *columns, int64_t mode, double a, double c, double weight)
    VH_PER_VARIANT(vh_columns_set);

/* In place. Collective; false when memory is short. */
bool vh_columns_solve(const vh_columns *columns, real *vector) VH_PER_VARIANT(vh_columns_solve);

#endif
