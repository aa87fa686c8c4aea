/* NumPy's .npy, indexed [z, y, x]: a Python dictionary with descr, fortran_order and shape, and
 * then the values. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/header.h"
#include "io/scan/stored/slabs.h"

#include <stdlib.h>
#include <string.h>

static const vh_type_name types[] = {
    {"u1|b1", VH_UNSIGNED, 8}, {"u2", VH_UNSIGNED, 16}, {"u4", VH_UNSIGNED, 32},
    {"u8", VH_UNSIGNED, 64},   {"i1", VH_SIGNED, 8},    {"i2", VH_SIGNED, 16},
    {"i4", VH_SIGNED, 32},     {"i8", VH_SIGNED, 64},   {"f2", VH_FLOAT, 16},
    {"f4", VH_FLOAT, 32},      {"f8", VH_FLOAT, 64},    {0}};

/* In Fortran's order z runs fastest, so each slab takes a pass over the file. */
static voxhom_status gather(void *state, int64_t first, int64_t count, void *slices,
                            voxhom_error *error)
{
    const vh_block *block = state;
    const int64_t nx = block->layout.width, ny = block->layout.height, nz = block->slices;
    const size_t bytes = (size_t)block->layout.bits / 8, plane = (size_t)(ny * nz) * bytes;
    vh_input input;
    voxhom_status status = vh_input_open(&input, block->path, error);
    if (status)
        return status;
    char *stored = malloc(2 * plane);
    status = stored ? VOXHOM_OK : VH_SCAN_NO_MEMORY(error);
    for (int64_t x = 0; x < nx && !status; x++) {
        if (vh_input_read(&input, block->offset + (uint64_t)x * plane, stored, plane) < plane)
            status = vh_input_failure(&input, first, error);
        vh_transpose(stored + (size_t)first * bytes, nz, ny, count, bytes, stored + plane);
        for (int64_t z = 0; z < count; z++)
            memcpy((char *)slices + (size_t)((z * nx + x) * ny) * bytes,
                   stored + plane + (size_t)(z * ny) * bytes, (size_t)ny * bytes);
    }
    free(stored);
    vh_input_close(&input);
    return status;
}

static void close_nothing(void *state)
{
    (void)state;
}

/* The stack has been checked as one in C's order. */
static voxhom_status turn_stack(const vh_block *block, const vh_stack_request *request,
                                vh_stack *stack, voxhom_error *error)
{
    vh_block *kept = VH_NEW(request->arena, vh_block, 1);
    if (!kept)
        return VH_SCAN_NO_MEMORY(error);
    *kept = *block;
    const vh_slab_decoder decoder = {gather, close_nothing, kept, block->slices, true};
    return vh_slab_stack(decoder, *stack->slices, block->slices, request, stack, error);
}

static const char *after(const char *text, const char *key)
{
    text = strstr(text, key);
    return text ? text + strlen(key) + strspn(text + strlen(key), "'\": (") : "";
}

voxhom_status vh_read_npy(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    vh_input input;
    char head[4096] = "";
    voxhom_status status = vh_input_open(&input, path, error);
    if (status)
        return status;
    vh_input_read(&input, 0, head, sizeof head - 1);
    vh_input_close(&input);
    const int start = head[6] == 1 ? 10 : 12;
    vh_block block = {.path = path,
                      .offset = (uint64_t)start + vh_load_number(head + 8, start - 8, false),
                      .layout.samples = 1};
    if (memcmp(head + 1, "NUMPY", 5) != 0 || block.offset > input.size)
        return VH_CORRUPT(error, path, "it has no whole NumPy header");
    const char *type = after(head + start, "descr"), *shape = after(head + start, "shape");
    double sizes[8] = {0};
    int axes = 0;
    for (char *end = NULL; axes < 8 && *shape >= '0' && *shape <= '9';
         shape = end + strspn(end, "L, ")) {
        memmove(sizes + 1, sizes, (size_t)axes++ * sizeof *sizes);
        sizes[0] = (double)strtoll(shape, &end, 10);
    }
    const bool is_fortran = *after(head + start, "fortran_order") == 'T';
    const int last = axes > 3 && sizes[0] == 1; /* an axis for one channel */
    vh_block_size(&block, sizes + last, axes - last);
    if (axes < 2 || (block.times > 1 && (is_fortran || sizes[0] <= 4)))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s holds an array of %d dimensions; save one volume, indexed [z, y, x]",
                       path, axes);
    block.is_big_endian = *type == '>';
    status = vh_find_type(
        path, types,
        *type ? vh_arena_printf(request->arena, "%.*s", (int)strcspn(type + 1, "'\""), type + 1)
              : NULL,
        &block.layout, error);
    if (!status)
        status = vh_block_stack(&block, request, stack, error);
    return status || !is_fortran ? status : turn_stack(&block, request, stack, error);
}
