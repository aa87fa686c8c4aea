#include "libcore/physics/conduction/kernels.h"

#include <stdlib.h>
#include <string.h>

extern const vh_engine vh_engine_single_portable, vh_engine_double_portable;
extern const vh_engine vh_engine_single_avx2, vh_engine_double_avx2, vh_engine_single_avx512;

const vh_engine *vh_engine_for(bool double_precision)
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
        return &vh_engine_single_avx512;
#endif
    if (avx2)
        return double_precision ? &vh_engine_double_avx2 : &vh_engine_single_avx2;
#endif
    return double_precision ? &vh_engine_double_portable : &vh_engine_single_portable;
}
