/* The engine and the kernels of each physics are compiled once for each variant: a precision and an
 * instruction set. */
#ifndef VOXHOM_LIBCORE_ENGINE_VARIANT_H
#define VOXHOM_LIBCORE_ENGINE_VARIANT_H

#include <stdbool.h>

typedef enum {
    VH_SINGLE_PORTABLE,
    VH_DOUBLE_PORTABLE,
    VH_SINGLE_AVX2,
    VH_DOUBLE_AVX2,
    VH_SINGLE_AVX512,
    VH_VARIANTS
} vh_variant;

/* The best for this processor, capped by VOXHOM_SIMD (portable, avx2 or avx512). */
vh_variant vh_variant_for(bool double_precision);

/* Declares an object that is defined with VH_PER_VARIANT(name). */
#define VH_DECLARE_VARIANTS(type, name)                                                            \
    extern const type name##_single_portable, name##_double_portable, name##_single_avx2,          \
        name##_double_avx2, name##_single_avx512

/* The addresses of those that this build has, in the order of vh_variant. */
#define VH_PORTABLE_VARIANTS(name) &name##_single_portable, &name##_double_portable
#define VH_AVX2_VARIANTS(name) VH_PORTABLE_VARIANTS(name), &name##_single_avx2, &name##_double_avx2
#if defined(VH_HAS_AVX512)
#define VH_ALL_VARIANTS(name) VH_AVX2_VARIANTS(name), &name##_single_avx512
#elif defined(VH_HAS_AVX2)
#define VH_ALL_VARIANTS VH_AVX2_VARIANTS
#else
#define VH_ALL_VARIANTS VH_PORTABLE_VARIANTS
#endif

#endif
