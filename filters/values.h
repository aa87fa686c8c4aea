/* Arrays of any voxhom_type. */
#ifndef VOXHOM_FILTERS_VALUES_H
#define VOXHOM_FILTERS_VALUES_H

#include <voxhom/voxhom.h>

/* Compiles a function for AVX2 as well, and picks at run time. Without fused multiply-adds, so that
 * every processor gives the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define VH_FILTER_KERNEL __attribute__((target_clones("avx2", "default")))
#else
#define VH_FILTER_KERNEL
#endif

/* How many values are converted at a time, so that they stay in the first-level cache. */
enum {
    VH_PIECE = 1024
};

static inline int64_t vh_least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t vh_most(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline bool vh_is_float(voxhom_type type)
{
    return type == VOXHOM_FLOAT32 || type == VOXHOM_FLOAT64;
}

int vh_value_bytes(voxhom_type type);

/* A 64-bit integer that no double holds is rounded down, so that `value >= threshold` has the same
 * answer before and after. */
void vh_to_doubles(voxhom_type type, const void *values, int64_t count, double *doubles);

int64_t vh_count_nans(voxhom_type type, const void *values, int64_t count);

#endif
