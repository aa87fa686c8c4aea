#include "libcore/engine/table.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

enum {
    IN_REGISTERS = 16
};

void vh_table_create(vh_table *table, vh_arena *arena, int materials, bool of_pairs)
{
    table->stride = of_pairs ? materials : 0;
    table->length = of_pairs ? materials * materials : materials;
    table->fast = VH_NEW(arena, float, table->length + IN_REGISTERS);
    table->exact = VH_NEW(arena, double, table->length + IN_REGISTERS);
}

#ifdef __AVX2__
/* Small tables are looked up by permuting registers, which is several times faster than a gather.
 * These functions return how much of the row they have done. */

static inline __m256i indices(const uint8_t *a, const uint8_t *b, int stride)
{
    const __m256i first = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)a));
    const __m256i second = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)b));
    return _mm256_add_epi32(_mm256_mullo_epi16(first, _mm256_set1_epi32(stride)), second);
}

static inline __m256 one_of_16(__m256 low, __m256 high, __m256i index)
{
    return _mm256_blendv_ps(_mm256_permutevar8x32_ps(low, index),
                            _mm256_permutevar8x32_ps(high, index),
                            _mm256_castsi256_ps(_mm256_slli_epi32(index, 28)));
}

static int64_t permute_floats(const vh_table *table, const uint8_t *a, const uint8_t *b,
                              int64_t length, float *out)
{
    const __m256 low = _mm256_loadu_ps(table->fast), high = _mm256_loadu_ps(table->fast + 8);
    const int stride = table->stride;
    int64_t i = 0;
    const __m256 four = _mm256_broadcast_ps((const __m128 *)table->fast);
    if (table->length <= 4)
        for (; i + 8 <= length; i += 8)
            _mm256_storeu_ps(out + i, _mm256_permutevar_ps(four, indices(a + i, b + i, stride)));
    else if (table->length <= 8)
        for (; i + 8 <= length; i += 8)
            _mm256_storeu_ps(out + i, _mm256_permutevar8x32_ps(low, indices(a + i, b + i, stride)));
    else if (table->length <= IN_REGISTERS)
        for (; i + 8 <= length; i += 8)
            _mm256_storeu_ps(out + i, one_of_16(low, high, indices(a + i, b + i, stride)));
    return i;
}

/* The two halves of each double are looked up apart, and then interleaved. */
static int64_t permute_doubles(const vh_table *table, const uint8_t *a, const uint8_t *b,
                               int64_t length, double *out)
{
    if (table->length > 8)
        return 0;
    const __m256 first = _mm256_castpd_ps(_mm256_loadu_pd(table->exact));
    const __m256 second = _mm256_castpd_ps(_mm256_loadu_pd(table->exact + 4));
    const __m256i even = _mm256_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14);
    const __m256 lows = one_of_16(first, second, even);
    const __m256 highs = one_of_16(first, second, _mm256_add_epi32(even, _mm256_set1_epi32(1)));
    const int stride = table->stride;
    int64_t i = 0;
    for (; i + 8 <= length; i += 8) {
        const __m256i index = _mm256_permute4x64_epi64(indices(a + i, b + i, stride), 0xd8);
        const __m256 low = _mm256_permutevar8x32_ps(lows, index);
        const __m256 high = _mm256_permutevar8x32_ps(highs, index);
        _mm256_storeu_pd(out + i, _mm256_castps_pd(_mm256_unpacklo_ps(low, high)));
        _mm256_storeu_pd(out + i + 4, _mm256_castps_pd(_mm256_unpackhi_ps(low, high)));
    }
    return i;
}
#endif

void vh_table_doubles(const vh_table *table, vh_row a, vh_row b, int64_t length, double *out)
{
    const double *entries = table->exact;
    const int stride = table->stride;
    int64_t i = 0;
    if (b.words) {
#pragma GCC unroll 8
        for (; i < length; i++)
            out[i] = entries[b.words[i]];
    }
#ifdef __AVX2__
    i = b.words ? i : permute_doubles(table, a.bytes, b.bytes, length, out);
#endif
    for (; i < length; i++)
        out[i] = entries[a.bytes[i] * stride + b.bytes[i]];
}

void vh_table_floats(const vh_table *table, vh_row a, vh_row b, int64_t length, float *out)
{
    const float *entries = table->fast;
    const int stride = table->stride;
    int64_t i = 0;
    if (b.words) {
#pragma GCC unroll 8
        for (; i < length; i++)
            out[i] = entries[b.words[i]];
    }
#ifdef __AVX2__
    i = b.words ? i : permute_floats(table, a.bytes, b.bytes, length, out);
#endif
    for (; i < length; i++)
        out[i] = entries[a.bytes[i] * stride + b.bytes[i]];
}
