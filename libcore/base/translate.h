#ifndef VOXHOM_LIBCORE_BASE_TRANSLATE_H
#define VOXHOM_LIBCORE_BASE_TRANSLATE_H

#include <stdint.h>
#include <string.h>

enum {
    VH_FEW_VALUES = 6 /* up to which one vectorised pass for each beats a table */
};

/* to[i] = table[from[i]], where `values` lists at least the bytes that occur in `from`. */
static inline void vh_translate(const uint8_t *restrict from, int64_t length,
                                const uint16_t *values, int value_count, const uint8_t table[256],
                                uint8_t *restrict to)
{
    if (value_count < 1 || value_count > VH_FEW_VALUES) {
        for (int64_t i = 0; i < length; i++)
            to[i] = table[from[i]];
        return;
    }
    memset(to, table[values[0]], (size_t)length);
    for (int v = 1; v < value_count; v++) {
        const uint8_t value = (uint8_t)values[v], change = table[value] ^ table[values[0]];
        for (int64_t i = 0; change && i < length; i++)
            to[i] ^= from[i] == value ? change : 0;
    }
}

#endif
