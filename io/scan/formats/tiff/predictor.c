#include "io/scan/formats/tiff/predictor.h"

#include <string.h>

#define ADD_UP(type)                                                                               \
    for (int first = 0; first < step; first++) {                                                   \
        type sum = 0;                                                                              \
        for (int64_t i = first; i < count; i += step)                                              \
            ((type *)row)[i] = sum += ((type *)row)[i];                                            \
    }

void vh_add_differences(void *row, int bits, int64_t count, int step)
{
    if (bits == 8) {
        ADD_UP(uint8_t)
    } else if (bits == 16) {
        ADD_UP(uint16_t)
    } else if (bits == 32) {
        ADD_UP(uint32_t)
    } else {
        ADD_UP(uint64_t)
    }
}

/* The highest bytes of all samples come first, as differences. */
void vh_undo_float_predictor(uint8_t *row, int bits, int64_t count, int step, uint8_t *spare)
{
    const int bytes = bits / 8;
    vh_add_differences(row, 8, count * bytes, step);
    memcpy(spare, row, (size_t)(count * bytes));
    for (int b = 0; b < bytes; b++)
        for (int64_t i = 0; i < count; i++)
            row[i * bytes + (VH_HOST_IS_BIG_ENDIAN ? b : bytes - 1 - b)] = spare[b * count + i];
}
