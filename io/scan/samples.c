#include "io/scan/samples.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

size_t vh_layout_value_bytes(const vh_layout *layout)
{
    size_t bytes = layout->kind == VH_FLOAT ? 4 : 1;
    while (8 * bytes < (size_t)layout->bits)
        bytes *= 2;
    return bytes;
}

voxhom_type vh_layout_type(const vh_layout *layout)
{
    const bool is_signed = layout->kind == VH_SIGNED;
    if (layout->kind == VH_FLOAT)
        return layout->bits == 64 ? VOXHOM_FLOAT64 : VOXHOM_FLOAT32;
    if (layout->bits <= 8)
        return is_signed ? VOXHOM_INT8 : VOXHOM_UINT8;
    if (layout->bits <= 16)
        return is_signed ? VOXHOM_INT16 : VOXHOM_UINT16;
    if (layout->bits <= 32)
        return is_signed ? VOXHOM_INT32 : VOXHOM_UINT32;
    return is_signed ? VOXHOM_INT64 : VOXHOM_UINT64;
}

uint64_t vh_layout_row_bytes(const vh_layout *layout, int64_t samples)
{
    return ((uint64_t)samples * (uint64_t)layout->bits + 7) / 8;
}

const char *vh_number_kind_name(vh_number_kind kind)
{
    return kind == VH_FLOAT ? "float" : kind == VH_SIGNED ? "int" : "uint";
}

bool vh_layouts_match(const vh_layout *a, const vh_layout *b)
{
    return a->width == b->width && a->height == b->height && a->samples == b->samples &&
           a->bits == b->bits && a->kind == b->kind && a->is_rgb == b->is_rgb;
}

vh_layout_text vh_layout_describe(const vh_layout *layout)
{
    char samples[16] = "";
    if (layout->samples > 1)
        (void)snprintf(samples, sizeof samples, "%d x ", layout->samples);
    vh_layout_text words;
    (void)snprintf(words.text, sizeof words.text, "%" PRId64 " x %" PRId64 " %spixels of %s%s%d",
                   layout->width, layout->height, layout->is_rgb ? "RGB " : "", samples,
                   vh_number_kind_name(layout->kind), layout->bits);
    return words;
}

static uint64_t load_bits(const uint8_t *row, uint64_t position, int bits)
{
    uint64_t value = 0;
    while (bits > 0) {
        const int left_in_byte = 8 - (int)(position % 8);
        const int taken = bits < left_in_byte ? bits : left_in_byte;
        const unsigned part = (unsigned)row[position / 8] >> (left_in_byte - taken);
        value = value << taken | (part & ((1U << taken) - 1));
        position += (uint64_t)taken;
        bits -= taken;
    }
    return value;
}

static uint64_t load_little_endian(const uint8_t *bytes, int count)
{
    uint64_t value = 0;
    while (count-- > 0)
        value = value << 8 | bytes[count];
    return value;
}

/* The bits of the float32 that equals a float of 16 or 24 bits. */
static uint32_t widen_float(uint64_t stored, int bits)
{
    const int fraction_bits = bits == 16 ? 10 : 16;
    const int top_exponent = bits == 16 ? 31 : 127;
    const int exponent = (int)(stored >> fraction_bits) & top_exponent;
    const uint32_t one = 1U << fraction_bits;
    const uint32_t fraction = (uint32_t)stored & (one - 1);
    const int shift = top_exponent / 2 + fraction_bits;

    float value;
    if (exponent == top_exponent)
        value = fraction ? NAN : INFINITY;
    else if (exponent == 0)
        value = ldexpf((float)fraction, 1 - shift);
    else
        value = ldexpf((float)(one + fraction), exponent - shift);
    if (stored >> (bits - 1))
        value = -value;
    uint32_t widened;
    memcpy(&widened, &value, sizeof widened);
    return widened;
}

static void store(uint8_t *place, size_t bytes, uint64_t value)
{
    if (bytes == 1)
        *place = (uint8_t)value;
    else if (bytes == 2)
        memcpy(place, &(uint16_t){(uint16_t)value}, 2);
    else if (bytes == 4)
        memcpy(place, &(uint32_t){(uint32_t)value}, 4);
    else
        memcpy(place, &value, 8);
}

static void unpack_any(const vh_layout *layout, bool is_big_endian, const uint8_t *row,
                       vh_stride from, int64_t count, uint8_t *values, vh_stride to)
{
    const int bits = layout->bits;
    const size_t bytes = vh_layout_value_bytes(layout);
    const bool is_little = !is_big_endian && (bits == 16 || bits == 24 || bits == 32 || bits == 64);
    const uint64_t sign = layout->kind == VH_SIGNED ? UINT64_C(1) << (bits - 1) : 0;
    for (int64_t i = 0; i < count; i++) {
        const uint64_t position = (uint64_t)(from.first + i * from.step) * (uint64_t)bits;
        uint64_t value = is_little ? load_little_endian(row + position / 8, bits / 8)
                                   : load_bits(row, position, bits);
        value = (value ^ sign) - sign;
        if (layout->kind == VH_FLOAT && bits < 32)
            value = widen_float(value, bits);
        store(values + (size_t)(to.first + i * to.step) * bytes, bytes, value);
    }
}

void vh_unpack(const vh_layout *layout, bool is_big_endian, const uint8_t *row, vh_stride from,
               int64_t count, void *values, vh_stride to)
{
    const size_t bytes = vh_layout_value_bytes(layout);
    uint8_t *first = (uint8_t *)values + (size_t)to.first * bytes;
    if ((size_t)layout->bits == 8 * bytes && from.step == 1 && to.step == 1) {
        memcpy(first, row + (size_t)from.first * bytes, (size_t)count * bytes);
        if (is_big_endian != VH_HOST_IS_BIG_ENDIAN)
            vh_swap_bytes(first, bytes, count);
    } else if (layout->bits == 8) {
        for (int64_t i = 0; i < count; i++)
            first[i * to.step] = row[from.first + i * from.step];
    } else if (layout->bits == 1 && layout->kind == VH_UNSIGNED) {
        for (int64_t i = 0, bit = from.first; i < count; i++, bit += from.step)
            first[i * to.step] = row[bit >> 3] >> (7 - (bit & 7)) & 1;
    } else {
        unpack_any(layout, is_big_endian, row, from, count, values, to);
    }
}

void vh_swap_bytes(void *values, size_t value_bytes, int64_t count)
{
    if (value_bytes == 2) {
        for (uint16_t *word = values; count-- > 0; word++)
            *word = __builtin_bswap16(*word);
    } else if (value_bytes == 4) {
        for (uint32_t *word = values; count-- > 0; word++)
            *word = __builtin_bswap32(*word);
    } else if (value_bytes == 8) {
        for (uint64_t *word = values; count-- > 0; word++)
            *word = __builtin_bswap64(*word);
    }
}
