/* The eight points of a brick as one vector, in the extension that GCC and Clang share. */
#ifndef VOXHOM_ENGINE_MULTIGRID_LANES_H
#define VOXHOM_ENGINE_MULTIGRID_LANES_H

#include "libcore/engine/space.h"

#include <string.h>

#ifdef __AVX2__
#include <immintrin.h>
#endif

#define KERNEL static inline __attribute__((always_inline))

typedef real lanes __attribute__((vector_size(VH_BRICK * sizeof(real))));
typedef int32_t integers __attribute__((vector_size(VH_BRICK * sizeof(int32_t))));

/* What a comparison of lanes gives: all bits set where it holds. */
#ifdef VH_SINGLE
typedef integers mask;
#else
typedef int64_t mask __attribute__((vector_size(VH_BRICK * sizeof(int64_t))));
#endif

KERNEL lanes load(const real *from)
{
    lanes value;
    memcpy(&value, from, sizeof value);
    return value;
}

KERNEL integers load_integers(const int32_t *from)
{
    integers value;
    memcpy(&value, from, sizeof value);
    return value;
}

KERNEL void store(real *to, lanes value)
{
    memcpy(to, &value, sizeof value);
}

KERNEL lanes pick(mask where, lanes chosen, lanes otherwise)
{
    return (lanes)(((mask)chosen & where) | ((mask)otherwise & ~where));
}

KERNEL integers narrow(mask where)
{
    return __builtin_convertvector(where, integers);
}

/* Bit i is set where lane i is negative, as a comparison that holds is. */
KERNEL unsigned bits_of(integers where)
{
#ifdef __AVX2__
    return (unsigned)_mm256_movemask_ps((__m256)where);
#else
    unsigned bits = 0;
    for (int lane = 0; lane < VH_BRICK; lane++)
        bits |= (unsigned)(where[lane] < 0) << lane;
    return bits;
#endif
}

#endif
