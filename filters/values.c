#include "filters/values.h"

#include <math.h>
#include <string.h>

int vh_value_bytes(voxhom_type type)
{
    static const int bytes[] = {
        [VOXHOM_UINT8] = 1,   [VOXHOM_INT8] = 1,   [VOXHOM_UINT16] = 2, [VOXHOM_INT16] = 2,
        [VOXHOM_UINT32] = 4,  [VOXHOM_INT32] = 4,  [VOXHOM_UINT64] = 8, [VOXHOM_INT64] = 8,
        [VOXHOM_FLOAT32] = 4, [VOXHOM_FLOAT64] = 8};
    return bytes[type];
}

static double unsigned_rounded_down(uint64_t value)
{
    const double nearest = (double)value;
    return nearest >= 0x1p64 || (uint64_t)nearest > value ? nextafter(nearest, 0) : nearest;
}

static double signed_rounded_down(int64_t value)
{
    const double nearest = (double)value;
    return nearest >= 0x1p63 || (int64_t)nearest > value ? nextafter(nearest, -INFINITY) : nearest;
}

#define CONVERT(type, conversion)                                                                  \
    for (int64_t i = 0; i < count; i++)                                                            \
        doubles[i] = conversion(((const type *)values)[i]);                                        \
    break

VH_FILTER_KERNEL static void convert_values(voxhom_type type, const void *restrict values,
                                            int64_t count, double *restrict doubles)
{
    switch (type) {
    case VOXHOM_UINT8:
        CONVERT(uint8_t, (double));
    case VOXHOM_INT8:
        CONVERT(int8_t, (double));
    case VOXHOM_UINT16:
        CONVERT(uint16_t, (double));
    case VOXHOM_INT16:
        CONVERT(int16_t, (double));
    case VOXHOM_UINT32:
        CONVERT(uint32_t, (double));
    case VOXHOM_INT32:
        CONVERT(int32_t, (double));
    case VOXHOM_UINT64:
        CONVERT(uint64_t, unsigned_rounded_down);
    case VOXHOM_INT64:
        CONVERT(int64_t, signed_rounded_down);
    case VOXHOM_FLOAT32:
        CONVERT(float, (double));
    case VOXHOM_FLOAT64:
        memcpy(doubles, values, (size_t)count * sizeof(double));
    }
}

void vh_to_doubles(voxhom_type type, const void *values, int64_t count, double *doubles)
{
    convert_values(type, values, count, doubles);
}

int64_t vh_count_nans(voxhom_type type, const void *values, int64_t count)
{
    int64_t nans = 0;
    if (type == VOXHOM_FLOAT32)
        for (int64_t i = 0; i < count; i++)
            nans += isnan(((const float *)values)[i]) != 0;
    if (type == VOXHOM_FLOAT64)
        for (int64_t i = 0; i < count; i++)
            nans += isnan(((const double *)values)[i]) != 0;
    return nans;
}
