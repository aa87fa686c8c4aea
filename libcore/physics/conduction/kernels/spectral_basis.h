/* Trigonometric collocation. The potential is kept as its coefficients in the Hartley basis, where
 * a derivative swaps the modes k and -k and the preconditioner is diagonal.
 *
 * A rank holds whole columns along z for its share of the plane's modes. Synthesis along z makes
 * two "stacks" of planes, of u and of du/dz, and all three components of the gradient come from
 * those, plane by plane and in cache. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SPECTRAL_BASIS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SPECTRAL_BASIS_H

#include "libcore/engine/fft/lines.h"
#include "libcore/physics/conduction/kernels/scheme.h"

typedef struct {
    vh_lines axes[3];
    real *wave[3];      /* the wave number of each mode; NaN at the Nyquist frequency */
    real *slope[3];     /* the same, with 0 there */
    int64_t chunk;      /* columns a rank */
    int64_t stack_size; /* elements; a plane of a stack starts at z * chunk * ranks */
    int64_t plane_size; /* of a plane in scratch */
    vh_layout slab;     /* for sums over the planes of voxels */
    real *stacks[2];
} vh_basis;

/* A thread's scratch begins with this many planes for the scheme; the transforms use the rest. */
enum {
    VH_SPECTRAL_PLANES = 6
};

/* These are collective, and false when memory is short on any rank. */
bool vh_basis_create(vh_discrete *spectral, vh_arena *arena, vh_arena *work, bool is_sparse)
    VH_PER_VARIANT(vh_basis_create);
bool vh_basis_to_stacks(const vh_discrete *spectral, const real *u, real *const stacks[2])
    VH_PER_VARIANT(vh_basis_to_stacks);

/* The transpose of vh_basis_to_stacks, times `factor`. Spoils the stacks. */
bool vh_basis_from_stacks(const vh_discrete *spectral, real *const stacks[2], real factor,
                          real *out) VH_PER_VARIANT(vh_basis_from_stacks);

/* The gradient in plane z, as three planes `stride` apart; and the transpose, which spoils them. */
void vh_basis_gradient(const vh_discrete *spectral, real *const stacks[2], int64_t z, real *field,
                       int64_t stride, real *scratch) VH_PER_VARIANT(vh_basis_gradient);
void vh_basis_divergence(const vh_discrete *spectral, real *field, int64_t stride, int64_t z,
                         real *const stacks[2], real *scratch) VH_PER_VARIANT(vh_basis_divergence);

/* u itself in plane z. */
void vh_basis_potential(const vh_discrete *spectral, real *const stacks[2], int64_t z, real *plane,
                        real *scratch) VH_PER_VARIANT(vh_basis_potential);

/* A vh_operator: (D'D)^+, without the modes that have a Nyquist frequency on any axis. */
double vh_basis_invert(void *discrete, real *r, real *z) VH_PER_VARIANT(vh_basis_invert);

#endif
