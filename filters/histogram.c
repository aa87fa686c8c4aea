/* Bins are 2^exponent wide and start at multiples of that, with the least exponent that lets BINS
 * of them span the values. As the range grows, whole bins merge, so the result is the same in
 * whatever order, and on whichever thread, the values came. */
#include "filters/histogram.h"
#include "filters/values.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum {
    BINS = 1 << 16,
    PARTS = 256, /* of an array, whose sums are added in order */
    SMALLEST_PART = 1 << 15,
    LOWEST_EXPONENT = -1000 /* of floats: 2^-exponent is still finite */
};

/* One thread's counts. Bin number i, of any sign, is at i modulo BINS. */
typedef struct {
    int64_t *counts, *spare;
    int exponent;
    double min, max;
    bool whole;
} table;

struct vh_tally {
    voxhom_type type;
    int threads;
    long double sum;
    voxhom_histogram histogram;
    table tables[];
};

double vh_tally_bytes(int threads)
{
    return 2.0 * BINS * sizeof(int64_t) * threads;
}

vh_tally *vh_tally_create(vh_arena *arena, voxhom_type type, int threads)
{
    vh_tally *tally = vh_arena_alloc(arena, 1, sizeof(vh_tally) + (size_t)threads * sizeof(table));
    int64_t *counts = VH_NEW(arena, int64_t, (int64_t)threads * 2 * BINS);
    if (!tally || !counts)
        return NULL;
    tally->type = type;
    tally->threads = threads;
    for (int i = 0; i < threads; i++, counts += 2 * BINS)
        tally->tables[i] = (table){.counts = counts,
                                   .spare = counts + BINS,
                                   .exponent = vh_is_float(type) ? LOWEST_EXPONENT : 0,
                                   .min = INFINITY,
                                   .max = -INFINITY,
                                   .whole = true};
    return tally;
}

/* Rounds down, even where the product underflows. */
static inline int64_t bin_of(double value, double per_width)
{
    const double scaled = value * per_width;
    const int64_t bin = (int64_t)scaled;
    return bin - ((double)bin > scaled || (scaled == 0 && value < 0));
}

/* Merges the bins until they are at least 2^exponent wide and span min to max too. */
static void widen(table *bins, double min, double max, int exponent)
{
    min = fmin(min, bins->min);
    max = fmax(max, bins->max);
    int magnitude = 0;
    (void)frexp(fmax(fabs(min), fabs(max)), &magnitude);
    exponent = (int)vh_most(exponent, bins->exponent);
    if (min != 0 || max != 0) /* no finer than the doubles themselves */
        exponent = (int)vh_most(exponent, magnitude - 53);
    while (bin_of(max, ldexp(1, -exponent)) - bin_of(min, ldexp(1, -exponent)) >= BINS)
        exponent++;
    if (exponent > bins->exponent && bins->min <= bins->max) {
        const double per_width = ldexp(1, -bins->exponent);
        const int shift = (int)vh_least(exponent - bins->exponent, 63);
        int64_t *merged = memset(bins->spare, 0, BINS * sizeof *merged);
        for (int64_t i = bin_of(bins->min, per_width); i <= bin_of(bins->max, per_width); i++)
            merged[(uint16_t)(i >> shift)] += bins->counts[(uint16_t)i];
        bins->spare = bins->counts;
        bins->counts = merged;
    }
    bins->exponent = exponent;
    bins->min = min;
    bins->max = max;
}

/* Returns the sum of the finite values. */
static double add_piece(table *bins, double *values, int64_t length)
{
    double min = bins->min, max = bins->max, sum = 0;
    int64_t count = 0;
    for (int64_t i = 0; i < length; i++) {
        const double value = values[i];
        if (!isfinite(value))
            continue;
        values[count++] = value;
        min = value < min ? value : min;
        max = value > max ? value : max;
        sum += value;
    }
    if (min < bins->min || max > bins->max)
        widen(bins, min, max, LOWEST_EXPONENT);
    for (int64_t i = 0; i < count && bins->whole; i++)
        if (values[i] != floor(values[i]))
            bins->whole = false;
    const double per_width = ldexp(1, -bins->exponent);
    for (int64_t i = 0; i < count; i++)
        bins->counts[(uint16_t)bin_of(values[i], per_width)]++;
    return sum;
}

/* Types of up to 16 bits are their own bin numbers; their range and sum come from the counts. */
static double add_part(table *bins, voxhom_type type, const char *values, int64_t count)
{
    int64_t *counts = bins->counts;
    double sum = 0;
    if (vh_value_bytes(type) == 1) {
        int64_t lanes[4][256] = {{0}}; /* so that equal neighbours do not wait for each other */
        for (int64_t i = 0; i < count; i++)
            lanes[i & 3][(uint8_t)values[i]]++;
        for (int byte = 0; byte < 256; byte++)
            counts[(uint16_t)(type == VOXHOM_INT8 ? (int8_t)byte : byte)] +=
                lanes[0][byte] + lanes[1][byte] + lanes[2][byte] + lanes[3][byte];
    } else if (vh_value_bytes(type) == 2) {
        for (int64_t i = 0; i < count; i++)
            counts[((const uint16_t *)values)[i]]++;
    } else {
        for (int64_t first = 0; first < count; first += VH_PIECE) {
            const int64_t length = vh_least(VH_PIECE, count - first);
            double piece[VH_PIECE];
            vh_to_doubles(type, values + first * vh_value_bytes(type), length, piece);
            sum += add_piece(bins, piece, length);
        }
    }
    return sum;
}

void vh_tally_add(vh_tally *tally, const void *values, int64_t count)
{
    const int64_t length = vh_most(SMALLEST_PART, count / PARTS + 1);
    const int64_t parts = (count + length - 1) / length, bytes = vh_value_bytes(tally->type);
    double sums[PARTS];
#pragma omp parallel for schedule(dynamic) num_threads(tally->threads) if (parts > 1)
    for (int64_t i = 0; i < parts; i++)
        sums[i] = add_part(&tally->tables[omp_get_thread_num()], tally->type,
                           (const char *)values + i * length * bytes,
                           vh_least(length, count - i * length));
    for (int64_t i = 0; i < parts; i++)
        tally->sum += sums[i];
}

static void read_range_and_sum(vh_tally *tally, table *bins)
{
    const bool is_signed = tally->type == VOXHOM_INT8 || tally->type == VOXHOM_INT16;
    for (int bin = 0; bin < BINS; bin++)
        if (bins->counts[bin]) {
            const double value = is_signed ? (int16_t)bin : bin;
            bins->min = fmin(bins->min, value);
            bins->max = fmax(bins->max, value);
            tally->sum += (long double)value * bins->counts[bin];
        }
}

const voxhom_histogram *vh_tally_finish(vh_tally *tally)
{
    voxhom_histogram *histogram = &tally->histogram;
    double min = INFINITY, max = -INFINITY;
    bool whole = true;
    for (table *bins = tally->tables; bins < tally->tables + tally->threads; bins++) {
        if (vh_value_bytes(tally->type) <= 2)
            read_range_and_sum(tally, bins);
        min = fmin(min, bins->min);
        max = fmax(max, bins->max);
        whole = whole && bins->whole;
    }
    *histogram = (voxhom_histogram){.width = 1, .min = NAN, .max = NAN, .mean = NAN};
    if (min > max)
        return histogram;

    for (int i = 0; i < tally->threads; i++)
        widen(&tally->tables[i], min, max, whole ? 0 : LOWEST_EXPONENT);
    const double width = ldexp(1, tally->tables[0].exponent);
    const int64_t first = bin_of(min, 1 / width), count = bin_of(max, 1 / width) - first + 1;
    int64_t *counts = memset(tally->tables[0].spare, 0, BINS * sizeof *counts), total = 0;
    for (int64_t bin = 0; bin < count; bin++) {
        for (int i = 0; i < tally->threads; i++)
            counts[bin] += tally->tables[i].counts[(uint16_t)(first + bin)];
        total += counts[bin];
    }
    *histogram = (voxhom_histogram){.bin_count = (int)count,
                                    .first = (double)first * width,
                                    .width = width,
                                    .counts = counts,
                                    .total = total,
                                    .min = min,
                                    .max = max,
                                    .mean = (double)(tally->sum / total),
                                    .whole = whole};
    return histogram;
}

int vh_occupied_bins(const voxhom_histogram *histogram)
{
    int count = 0;
    for (int bin = 0; bin < histogram->bin_count; bin++)
        count += histogram->counts[bin] > 0;
    return count;
}
