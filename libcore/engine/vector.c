#include "libcore/engine/vector.h"

#include <string.h>

enum {
    PIECE = 1024,
    WAYS = 32 /* independent sums, which hide the latency of an addition */
};

double vh_dot_array(const real *a, const real *b, int64_t length)
{
    double total = 0;
    int64_t i = 0;
    while (i + WAYS <= length) {
        real sums[WAYS] = {0};
        for (const int64_t end = i + PIECE < length ? i + PIECE : length; i + WAYS <= end;
             i += WAYS) {
#pragma omp simd
            for (int way = 0; way < WAYS; way++)
                sums[way] += a[i + way] * b[i + way];
        }
#pragma omp simd reduction(+ : total)
        for (int way = 0; way < WAYS; way++)
            total += sums[way];
    }
    for (; i < length; i++)
        total += (double)a[i] * b[i];
    return total;
}

double vh_dot(const vh_layout *layout, const real *a, const real *b)
{
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        layout->partial[z][0] =
            vh_dot_array(a + layout->start[z], b + layout->start[z], vh_plane_size(layout, z));
    return vh_layout_total(layout);
}

void vh_combine(const vh_layout *layout, double a, const real *x, double b, real *y)
{
    const real of_x = (real)a, of_y = (real)b;
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++) {
        const int64_t first = layout->start[z], end = layout->start[z + 1];
        if (b == 0)
            for (int64_t i = first; i < end; i++)
                y[i] = of_x * x[i];
        else
            for (int64_t i = first; i < end; i++)
                y[i] = of_x * x[i] + of_y * y[i];
    }
}

void vh_step_array(real alpha, real *restrict r, real *restrict z, int64_t length)
{
    if (alpha == 0)
        memcpy(z, r, (size_t)length * sizeof *z);
    for (int64_t i = 0; alpha != 0 && i < length; i++)
        z[i] = r[i] -= alpha * z[i];
}
