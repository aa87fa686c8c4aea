/* Values that are one row or one slice apart are neighbours, and so more alike than those a little
 * nearer or further. The same holds for a value's high byte, and not for its low one. */
#include "io/scan/formats/raw_check.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum {
    PIECES = 96,
    PIECE = 128,
    LEAST_EDGE = 8
};

/* One byte of each value. */
typedef struct {
    vh_input *input;
    uint64_t offset;
    int64_t count;
    int bytes, byte;
} samples;

/* The mean difference between samples so far apart. */
static double roughness(const samples *s, int64_t lag)
{
    int64_t sum = 0;
    for (uint64_t piece = 1; piece <= PIECES; piece++) {
        const uint64_t first =
            piece * UINT64_C(0x9E3779B97F4A7C15) % (uint64_t)(s->count / 2 - PIECE);
        uint8_t pair[2][8 * PIECE] = {{0}};
        for (uint64_t k = 0; k < 2; k++)
            vh_input_read(s->input, s->offset + (first + k * (uint64_t)lag) * (uint64_t)s->bytes,
                          pair[k], PIECE * (size_t)s->bytes);
        for (int i = s->byte; i < PIECE * s->bytes; i += s->bytes)
            sum += abs(pair[0][i] - pair[1][i]);
    }
    return (double)sum / (PIECES * PIECE);
}

/* Near 1 unless a line of `length` steps of `unit` ends beside its start; NaN if nothing varies. */
static double misfit(const samples *s, int64_t unit, int64_t length)
{
    const int64_t aside = length < 48 ? length / 4 : 12;
    if (length < LEAST_EDGE || (length + aside) * unit > s->count / 2)
        return NAN;
    return roughness(s, length * unit) /
           fmin(roughness(s, (length - aside) * unit), roughness(s, (length + aside) * unit));
}

static bool is_best_nearby(const samples *s, int64_t unit, int64_t length)
{
    const double own = roughness(s, length * unit);
    return own < roughness(s, (length - 1) * unit) && own < roughness(s, (length + 1) * unit);
}

/* The length that was typed, unless it does not fit and another does. */
static int64_t fit_length(const samples *s, int64_t unit, int64_t typed)
{
    if (!(misfit(s, unit, typed) < 0.9 && is_best_nearby(s, unit, typed)))
        for (int64_t length = LEAST_EDGE; length <= 1 << 14; length++)
            if (s->count % (unit * length) == 0 && misfit(s, unit, length) < 0.7 &&
                is_best_nearby(s, unit, length) &&
                (typed < LEAST_EDGE || typed * unit > s->count / 2 ||
                 roughness(s, length * unit) < 0.8 * roughness(s, typed * unit)))
                return length;
    return typed;
}

const char *vh_raw_check(vh_input *input, const vh_raw_format *format, vh_notes *notes)
{
    const vh_layout *layout = &format->layout;
    samples s = {input, format->offset, layout->width * layout->height * format->slices,
                 layout->bits / 8, 0};
    if (s.count < 32 * PIECE)
        return NULL;
    double noise[8] = {0}; /* of each byte: 0 for smooth, 1 for none but noise, NaN for constant */
    int smoothest = 0;
    for (s.byte = 0; s.byte < s.bytes; s.byte++) {
        noise[s.byte] = roughness(&s, 1) / roughness(&s, (int64_t)(0.382 * (double)s.count));
        smoothest =
            isnan(noise[smoothest]) || noise[s.byte] < noise[smoothest] ? s.byte : smoothest;
    }
    s.byte = smoothest;
    const int high = format->is_big_endian ? 0 : s.bytes - 1;
    const bool is_swapped = noise[high] > 0.85 && noise[smoothest] < 0.7 &&
                            (2 * smoothest < s.bytes) != format->is_big_endian;
    const int64_t width = fit_length(&s, 1, layout->width);
    const int64_t rows = s.count / width % layout->height == 0 ? layout->height : s.count / width;
    const int64_t height = format->slices > 1 ? fit_length(&s, width, rows) : s.count / width;
    const bool is_resized = width != layout->width || height != layout->height;
    if (!is_swapped && !is_resized)
        return NULL;
    const char *better = vh_arena_printf(
        notes->arena, "%" PRId64 "x%" PRId64 "x%" PRId64 ":%s%d%s%s", width, height,
        s.count / width / height, vh_number_kind_name(layout->kind), layout->bits,
        is_swapped != format->is_big_endian ? "be" : "",
        format->has_offset ? vh_arena_printf(notes->arena, ":%" PRIu64, format->offset) : "");
    VH_WARN(notes, "%s looks scrambled as it was described, and smooth with --raw %s; check %s",
            input->path, better,
            is_resized ? "the size, which is x, y, z: the reverse of a NumPy shape"
                       : "the byte order");
    return better;
}
