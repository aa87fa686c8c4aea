/* The part of median.c that is compiled once for each width of key. It uses up the macros KEY, BITS
 * (the unsigned twin), INFINITY_BITS (of the floats of that width) and SIZED. */

#define SIGN_BIT ((BITS)((BITS)1 << (8 * sizeof(KEY) - 1)))

/* Turns a value's bits into its key, or back. */
VH_FILTER_KERNEL static void SIZED(flip)(voxhom_type type, BITS *bits, int64_t count)
{
    if (type == VOXHOM_UINT16 || type == VOXHOM_UINT32 || type == VOXHOM_UINT64)
        for (int64_t i = 0; i < count; i++)
            bits[i] ^= SIGN_BIT;
    if (vh_is_float(type))
        for (int64_t i = 0; i < count; i++)
            bits[i] ^= bits[i] & SIGN_BIT ? SIGN_BIT - 1 : 0;
}

/* Bytes of either sign become keys from 0 to 255. */
VH_FILTER_KERNEL static void SIZED(load_keys)(voxhom_type type, const void *restrict values,
                                              int64_t count, BITS *restrict keys)
{
    if (vh_value_bytes(type) == 1) {
        const uint8_t sign = type == VOXHOM_INT8 ? 0x80 : 0;
        for (int64_t i = 0; i < count; i++)
            keys[i] = ((const uint8_t *)values)[i] ^ sign;
        return;
    }
    memcpy(keys, values, (size_t)count * sizeof *keys);
    if (vh_is_float(type)) /* every NaN becomes the one with the lowest key */
        for (int64_t i = 0; i < count; i++)
            keys[i] |= (KEY)(keys[i] & (SIGN_BIT - 1)) > INFINITY_BITS ? (BITS)-1 : 0;
    SIZED(flip)(type, keys, count);
}

static void SIZED(store_values)(voxhom_type type, BITS *restrict keys, int64_t count,
                                void *restrict values)
{
    if (vh_value_bytes(type) == 1) {
        const uint8_t sign = type == VOXHOM_INT8 ? 0x80 : 0;
        for (int64_t i = 0; i < count; i++)
            ((uint8_t *)values)[i] = (uint8_t)(keys[i] ^ sign);
        return;
    }
    SIZED(flip)(type, keys, count);
    memcpy(values, keys, (size_t)count * sizeof *keys);
}

static inline void SIZED(order)(KEY *low, KEY *high)
{
    const KEY a = *low, b = *high;
    *low = a < b ? a : b;
    *high = a < b ? b : a;
}

/* Radius 1. Of 15 keys out of 27, neither the least nor the greatest can be the median: so drop
 * both, take in a new one, and go on until three are left. Unrolled, that is a fixed network of
 * minima and maxima, which vectorises across x. */
VH_FILTER_KERNEL static void SIZED(by_network)(const KEY *restrict corner, tile keys, int64_t count,
                                               KEY *restrict medians)
{
    for (int64_t x = 0; x < count; x++) {
        KEY kept[27];
        UNROLLED
        for (int i = 0; i < 27; i++)
            kept[i] = corner[i / 9 * keys.slice_stride + i / 3 % 3 * keys.row_stride +
                             i % 3 * keys.step + x];
        UNROLLED
        for (int last = 14; last >= 2; last--) {
            UNROLLED
            for (int i = 0; i < 7; i++)
                if (i < last - i)
                    SIZED(order)(&kept[i], &kept[last - i]);
            UNROLLED
            for (int i = 1; i <= 7; i++)
                if (i <= last - i) {
                    SIZED(order)(&kept[0], &kept[i]);
                    SIZED(order)(&kept[last - i], &kept[last]);
                }
            kept[0] = kept[last + 12];
        }
        medians[x] = kept[1];
    }
}

/* Any radius. Builds the median bit by bit from the top, as the greatest key that has at most half
 * of the cube below it. Reads and writes whole strips. */
VH_FILTER_KERNEL static void SIZED(by_bisection)(const KEY *corner, tile keys, int bits,
                                                 int64_t count, KEY *medians)
{
    enum {
        STRIP = STRIP_BYTES / sizeof(KEY)
    };
    const int side = 2 * keys.radius + 1;
    const BITS half = (BITS)(side * side * side / 2);
    for (int64_t x = 0; x < count; x += STRIP) {
        KEY found[STRIP], trial[STRIP];
        for (int i = 0; i < STRIP; i++)
            found[i] = bits == 8 ? 0 : (KEY)SIGN_BIT;
        for (int bit = bits - 1; bit >= 0; bit--) {
            BITS below[STRIP] = {0};
            for (int i = 0; i < STRIP; i++)
                trial[i] = (KEY)((BITS)found[i] ^ (BITS)1 << bit);
            for (int z = 0; z < side; z++)
                for (int y = 0; y < side; y++) {
                    const KEY *row = corner + z * keys.slice_stride + y * keys.row_stride + x;
                    for (const KEY *end = row + side; row < end; row++) {
                        for (int i = 0; i < STRIP; i++)
                            below[i] += row[i] < trial[i];
                    }
                }
            for (int i = 0; i < STRIP; i++)
                found[i] = below[i] <= half ? trial[i] : found[i];
        }
        memcpy(medians + x, found, sizeof found);
    }
}

static voxhom_status SIZED(median)(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const tile keys = tile_of(task->stage);
    const int64_t nx = input->size[0], radius = keys.radius, bytes = vh_value_bytes(input->type);
    KEY *medians = task->scratch, *corner = medians + keys.row_stride;
    for (int64_t z = 0; z <= 2 * radius; z++)
        for (int64_t y = 0; y < task->rows + 2 * radius; y++) {
            KEY *row = corner + z * keys.slice_stride + y * keys.row_stride + radius;
            const void *values =
                vh_stage_row(input, task->first_row + y - radius, task->z + z - radius);
            SIZED(load_keys)(input->type, values, nx, (BITS *)row);
            for (int64_t k = 1; k <= radius; k++) {
                row[-k] = row[vh_mirror(-k, nx)];
                row[nx - 1 + k] = row[vh_mirror(nx - 1 + k, nx)];
            }
        }
    for (int64_t y = 0; y < task->rows; y++, corner += keys.row_stride) {
        if (radius == 1)
            SIZED(by_network)(corner, keys, nx, medians);
        else
            SIZED(by_bisection)(corner, keys, 8 * (int)bytes, nx, medians);
        SIZED(store_values)(input->type, (BITS *)medians, nx, (char *)task->out + y * nx * bytes);
    }
    return VOXHOM_OK;
}

#undef SIGN_BIT
#undef KEY
#undef BITS
#undef INFINITY_BITS
#undef SIZED
