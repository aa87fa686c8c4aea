#include "libcore/engine/variant.h"

#include <stdlib.h>
#include <string.h>

vh_variant vh_variant_for(bool double_precision)
{
#ifdef VH_HAS_AVX2
    const char *cap = getenv("VOXHOM_SIMD"); // NOLINT(concurrency-mt-unsafe): nothing here sets it
    cap = cap ? cap : "";
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      strcmp(cap, "portable") != 0;
#ifdef VH_HAS_AVX512
    if (avx2 && !double_precision && strcmp(cap, "avx2") != 0 &&
        __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq"))
        return VH_SINGLE_AVX512;
#endif
    if (avx2)
        return double_precision ? VH_DOUBLE_AVX2 : VH_SINGLE_AVX2;
#endif
    return double_precision ? VH_DOUBLE_PORTABLE : VH_SINGLE_PORTABLE;
}
