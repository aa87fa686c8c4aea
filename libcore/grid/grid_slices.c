/* Labels into a grid's codes, and back. */
#include "libcore/base/status.h"
#include "libcore/base/translate.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>

/* The values of one slice. */
typedef struct {
    int count;
    uint16_t *label;
    int64_t *voxels;
} tally;

typedef struct {
    tally old, values;
    uint16_t *table; /* by value: its place in a tally, and then its code */
    uint16_t *words; /* the old codes, where they take two bytes */
} workspace;

enum {
    PIECE = 240 /* bytes that an 8-bit counter can count */
};

static int64_t count_equal(const uint8_t *bytes, int64_t length, uint8_t value)
{
    int64_t total = 0, i = 0;
    for (; i + PIECE <= length; i += PIECE) {
        uint8_t count = 0;
        for (int j = 0; j < PIECE; j++)
            count += bytes[i + j] == value;
        total += count;
    }
    for (; i < length; i++)
        total += bytes[i] == value;
    return total;
}

/* Tries the values that a sparse sample shows, which mostly are all. */
static bool tally_few_bytes(const uint8_t *bytes, int64_t length, tally *found)
{
    bool seen[256] = {false};
    found->count = 0;
    for (int64_t i = 0; i < length && found->count <= VH_FEW_VALUES; i += 61)
        if (!seen[bytes[i]]) {
            seen[bytes[i]] = true;
            found->label[found->count++] = bytes[i];
        }
    if (found->count > VH_FEW_VALUES)
        return false;
    int64_t counted = 0;
    for (int i = 0; i < found->count; i++)
        counted += found->voxels[i] = count_equal(bytes, length, (uint8_t)found->label[i]);
    return counted == length;
}

static void tally_bytes(const uint8_t *bytes, int64_t length, tally *found)
{
    if (tally_few_bytes(bytes, length, found))
        return;
    int64_t counts[4][256] = {{0}}; /* four, so that equal neighbours do not wait for each other */
    for (int64_t i = 0; i < length; i++)
        counts[i & 3][bytes[i]]++;
    found->count = 0;
    for (int value = 0; value < 256; value++) {
        const int64_t sum =
            counts[0][value] + counts[1][value] + counts[2][value] + counts[3][value];
        if (sum > 0) {
            found->label[found->count] = (uint16_t)value;
            found->voxels[found->count++] = sum;
        }
    }
}

static void tally_words(const uint16_t *words, int64_t length, uint16_t *place_of, tally *found)
{
    found->count = 0;
    for (int64_t i = 0, end = 0; i < length; i = end) {
        const uint16_t word = words[i];
        while (end < length && words[end] == word)
            end++;
        if (place_of[word] >= found->count || found->label[place_of[word]] != word) {
            place_of[word] = (uint16_t)found->count;
            found->label[found->count] = word;
            found->voxels[found->count++] = 0;
        }
        found->voxels[place_of[word]] += end - i;
    }
}

static void tally_codes(const voxhom_grid *grid, int64_t first, int64_t length, bool is_wide,
                        workspace *work)
{
    if (!is_wide) {
        tally_bytes(grid->codes + first, length, &work->old);
        return;
    }
    for (int64_t i = 0; i < length; i++)
        work->words[i] = (uint16_t)vh_code_at(grid, first + i);
    tally_words(work->words, length, work->table, &work->old);
}

/* Whether the codes have room for these labels, or have been given it. */
static bool make_room(voxhom_grid *grid, const tally *values)
{
    int count = 0;
    for (int i = 0; i < values->count && !grid->high_codes; i++)
        count += vh_code_of(grid, values->label[i]) < 0;
    for (int code = 0; code < grid->code_count && count > 0; code++)
        count += grid->voxels[code] > 0;
    if (count > VOXHOM_MAX_PHASES)
        grid->high_codes =
            VH_NEW(&grid->arena, uint8_t, grid->size[0] * grid->size[1] * grid->slab.count);
    return count <= VOXHOM_MAX_PHASES || grid->high_codes;
}

/* Books a slice's old codes out and its new values in, or changes nothing and returns false. */
static bool book(voxhom_grid *grid, const workspace *work)
{
    const tally *old = &work->old, *values = &work->values;
    for (int i = 0; i < old->count; i++)
        grid->voxels[old->label[i]] -= old->voxels[i];
    const bool has_room = make_room(grid, values);
    for (int i = 0; i < old->count && !has_room; i++)
        grid->voxels[old->label[i]] += old->voxels[i];
    for (int i = 0, next_free = 0; i < values->count && has_room; i++) {
        const uint16_t label = values->label[i];
        int code = vh_code_of(grid, label);
        for (; code < 0; next_free++)
            code = grid->voxels[next_free] == 0 ? next_free : -1;
        grid->label[code] = label;
        grid->voxels[code] += values->voxels[i];
        grid->code_of[label] = work->table[label] = (uint16_t)code;
        grid->code_count = code < grid->code_count ? grid->code_count : code + 1;
    }
    return has_room;
}

/* One byte of the codes. */
static void store_codes(const workspace *work, const void *labels, voxhom_type type, int64_t length,
                        int shift, uint8_t *out)
{
    const uint16_t *table = work->table;
    if (type == VOXHOM_UINT16) {
        for (int64_t i = 0; i < length; i++)
            out[i] = (uint8_t)(table[((const uint16_t *)labels)[i]] >> shift);
        return;
    }
    uint8_t bytes[256];
    for (int value = 0; value < 256; value++)
        bytes[value] = (uint8_t)(table[value] >> shift);
    vh_translate(labels, length, work->values.label, work->values.count, bytes, out);
}

static tally create_tally(vh_arena *arena, int64_t most)
{
    return (tally){0, VH_NEW(arena, uint16_t, most), VH_NEW(arena, int64_t, most)};
}

/* False when memory is short. */
static bool set_slice(voxhom_grid *grid, int64_t z, const void *labels, voxhom_type type,
                      vh_arena *arena)
{
    const int64_t length = grid->size[0] * grid->size[1], local = z - grid->slab.first;
    uint8_t *high_codes = NULL;
#pragma omp critical(voxhom_grid)
    high_codes = grid->high_codes;
    const bool was_wide = high_codes && grid->is_set[local];
    const int64_t values = was_wide || type == VOXHOM_UINT16 ? VOXHOM_MAX_LABELS : 256,
                  most = length < values ? length : values;
    workspace work = {create_tally(arena, grid->is_set[local] ? most : 0),
                      create_tally(arena, most), VH_NEW(arena, uint16_t, values),
                      VH_NEW(arena, uint16_t, was_wide * length)};
    if (arena->failed)
        return false;
    if (grid->is_set[local])
        tally_codes(grid, local * length, length, was_wide, &work);
    if (type == VOXHOM_UINT16)
        tally_words(labels, length, work.table, &work.values);
    else
        tally_bytes(labels, length, &work.values);
    bool is_booked = false;
#pragma omp critical(voxhom_grid)
    {
        is_booked = book(grid, &work);
        high_codes = grid->high_codes;
    }
    if (is_booked)
        store_codes(&work, labels, type, length, 0, grid->codes + local * length);
    if (is_booked && high_codes)
        store_codes(&work, labels, type, length, 8, high_codes + local * length);
    grid->is_set[local] |= is_booked;
    return is_booked;
}

static voxhom_status check_transfer(const voxhom_grid *grid, int64_t first, int64_t count,
                                    const void *labels, voxhom_type type, voxhom_error *error)
{
    if (!grid || !labels || (type != VOXHOM_UINT8 && type != VOXHOM_UINT16))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give a grid and an array of VOXHOM_UINT8 or VOXHOM_UINT16 labels");
    return vh_grid_check_slices(grid, first, count, error);
}

voxhom_status voxhom_grid_set_slices(voxhom_grid *grid, int64_t first, int64_t count,
                                     const void *labels, voxhom_type type, voxhom_error *error)
{
    const voxhom_status status = check_transfer(grid, first, count, labels, type, error);
    if (status)
        return status;
    const int64_t bytes = grid->size[0] * grid->size[1] * (type == VOXHOM_UINT16 ? 2 : 1);
    for (int64_t i = 0; i < count; i++) {
        vh_arena arena = {0};
        const bool is_set =
            set_slice(grid, first + i, (const char *)labels + i * bytes, type, &arena);
        vh_arena_release(&arena);
        if (!is_set)
            return VH_FAIL(error, VOXHOM_NO_MEMORY,
                           "out of memory for the labels; crop or bin the scan");
    }
    return VOXHOM_OK;
}

voxhom_status voxhom_grid_get_slices(const voxhom_grid *grid, int64_t first, int64_t count,
                                     void *labels, voxhom_type type, voxhom_error *error)
{
    const voxhom_status status = check_transfer(grid, first, count, labels, type, error);
    if (status)
        return status;
    const int64_t length = grid->size[0] * grid->size[1], local = first - grid->slab.first;
    for (int64_t i = 0; i < count; i++)
        if (!grid->is_set[local + i])
            return VH_FAIL(error, VOXHOM_BAD_DATA, "slice %" PRId64 " was never set; set it first",
                           first + i);
    if (type == VOXHOM_UINT16) {
        vh_grid_look_up(grid, local * length, count * length, grid->label, labels);
        return VOXHOM_OK;
    }
    uint16_t in_use[256];
    uint8_t label_of[256] = {0};
    int used = 0;
    for (int code = 0; code < grid->code_count; code++) {
        if (grid->voxels[code] == 0)
            continue;
        if (grid->label[code] > UINT8_MAX)
            return VH_FAIL(error, VOXHOM_BAD_DATA, "label %d needs VOXHOM_UINT16",
                           grid->label[code]);
        in_use[used++] = (uint16_t)code;
        label_of[code % 256] = (uint8_t)grid->label[code];
    }
    for (int64_t i = 0; i < count * length && grid->high_codes; i++)
        ((uint8_t *)labels)[i] = (uint8_t)grid->label[vh_code_at(grid, local * length + i)];
    for (int64_t i = 0; i < count && !grid->high_codes; i++)
        vh_translate(grid->codes + (local + i) * length, length, in_use, used, label_of,
                     (uint8_t *)labels + i * length);
    return VOXHOM_OK;
}
