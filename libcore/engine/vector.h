/* Arithmetic on the planes that a rank owns. */
#ifndef VOXHOM_ENGINE_VECTOR_H
#define VOXHOM_ENGINE_VECTOR_H

#include "libcore/engine/real.h"
#include "libcore/parallel/layout.h"

/* Of plain arrays, summed in double from short pieces. */
double vh_dot_array(const real *a, const real *b, int64_t length) VH_PER_VARIANT(vh_dot_array);

/* Collective. */
double vh_dot(const vh_layout *layout, const real *a, const real *b) VH_PER_VARIANT(vh_dot);

/* y = a x + b y. With b = 0 the old y is not read. */
void vh_combine(const vh_layout *layout, double a, const real *x, double b, real *y)
    VH_PER_VARIANT(vh_combine);

/* Of plain arrays: r -= alpha z, and z = r. With alpha = 0 the old z is not read. */
void vh_step_array(real alpha, real *restrict r, real *restrict z, int64_t length)
    VH_PER_VARIANT(vh_step_array);

#endif
