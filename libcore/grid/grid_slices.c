/* Labels into a grid's one-byte codes, and back. */
#include "libcore/base/status.h"
#include "libcore/base/translate.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The labels of one slice, in the order met. */
typedef struct {
    int count;
    uint16_t label[VOXHOM_MAX_PHASES];
    int64_t voxels[VOXHOM_MAX_PHASES];
} tally;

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

/* Numbers the slice's 16-bit labels in the order met. False where they are too many. */
static bool narrow(const uint16_t *labels, int64_t length, uint8_t *bytes,
                   uint16_t label_of[VOXHOM_MAX_PHASES])
{
    uint8_t number[UINT16_MAX + 1] = {0};
    int count = 1;
    label_of[0] = labels[0];
    for (int64_t i = 0; i < length; i++) {
        if (label_of[number[labels[i]]] != labels[i]) {
            if (count == VOXHOM_MAX_PHASES)
                return false;
            number[labels[i]] = (uint8_t)count;
            label_of[count++] = labels[i];
        }
        bytes[i] = number[labels[i]];
    }
    return true;
}

/* The label's code, a free one if it has none, or -1. */
static int code_for(const voxhom_grid *grid, uint16_t label)
{
    int free_code = -1;
    for (int code = VOXHOM_MAX_PHASES - 1; code >= 0; code--) {
        if (grid->voxels[code] == 0)
            free_code = code;
        else if (grid->label[code] == label)
            return code;
    }
    return free_code;
}

/* Books a slice's old codes out and its new values in, or changes nothing and returns false. */
static bool book(voxhom_grid *grid, const tally *old, const tally *values, const uint16_t *label_of,
                 uint8_t code_of[256])
{
    voxhom_grid next = *grid;
    for (int i = 0; i < old->count; i++)
        next.voxels[old->label[i]] -= old->voxels[i];
    for (int i = 0; i < values->count; i++) {
        const uint16_t label = label_of ? label_of[values->label[i]] : values->label[i];
        const int code = code_for(&next, label);
        if (code < 0)
            return false;
        next.label[code] = label;
        next.voxels[code] += values->voxels[i];
        next.code_count = code < next.code_count ? next.code_count : code + 1;
        code_of[values->label[i]] = (uint8_t)code;
    }
    grid->code_count = next.code_count;
    memcpy(grid->label, next.label, sizeof next.label);
    memcpy(grid->voxels, next.voxels, sizeof next.voxels);
    return true;
}

/* `bytes` are labels, or indices into `label_of` where that is given. */
static bool set_slice(voxhom_grid *grid, int64_t z, const uint8_t *bytes, const uint16_t *label_of)
{
    const int64_t length = grid->size[0] * grid->size[1], local = z - grid->slab.first;
    uint8_t *codes = grid->codes + local * length;
    tally old = {0}, values;
    if (grid->is_set[local])
        tally_bytes(codes, length, &old);
    tally_bytes(bytes, length, &values);
    uint8_t code_of[256] = {0};
    bool booked = false;
#pragma omp critical(voxhom_grid)
    booked = book(grid, &old, &values, label_of, code_of);
    if (booked) {
        vh_translate(bytes, length, values.label, values.count, code_of, codes);
        grid->is_set[local] = true;
    }
    return booked;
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
    const int64_t length = grid->size[0] * grid->size[1];
    uint8_t *bytes = type == VOXHOM_UINT16 ? malloc((size_t)length) : NULL;
    if (type == VOXHOM_UINT16 && !bytes)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for a slice; crop or bin the scan");
    bool fits = true;
    for (int64_t i = 0; i < count && fits; i++) {
        uint16_t label_of[VOXHOM_MAX_PHASES];
        if (bytes)
            fits = narrow((const uint16_t *)labels + i * length, length, bytes, label_of) &&
                   set_slice(grid, first + i, bytes, label_of);
        else
            fits = set_slice(grid, first + i, (const uint8_t *)labels + i * length, NULL);
    }
    free(bytes);
    if (!fits)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "there are more than %d different labels; threshold the values, or merge "
                       "labels that share a conductivity",
                       VOXHOM_MAX_PHASES);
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
    const uint8_t *codes = grid->codes + local * length;
    if (type == VOXHOM_UINT16) {
        for (int64_t i = 0; i < count * length; i++)
            ((uint16_t *)labels)[i] = grid->label[codes[i]];
        return VOXHOM_OK;
    }
    tally in_use = {0};
    uint8_t label_of[256] = {0};
    for (int code = 0; code < grid->code_count; code++) {
        if (grid->voxels[code] == 0)
            continue;
        if (grid->label[code] > UINT8_MAX)
            return VH_FAIL(error, VOXHOM_BAD_DATA, "label %d needs VOXHOM_UINT16",
                           grid->label[code]);
        in_use.label[in_use.count++] = (uint16_t)code;
        label_of[code] = (uint8_t)grid->label[code];
    }
    for (int64_t i = 0; i < count; i++)
        vh_translate(codes + i * length, length, in_use.label, in_use.count, label_of,
                     (uint8_t *)labels + i * length);
    return VOXHOM_OK;
}
