/* The .pcr of Waygate's phoenix datos|x, which describes the .vol of the same name. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/companions.h"
#include "io/scan/stored/header.h"

#include <string.h>

static const vh_type_name types[] = {
    {"1", VH_UNSIGNED, 8}, {"5", VH_UNSIGNED, 16}, {"10", VH_FLOAT, 32}, {0}};

static const char *value(const vh_header *header, const char *key)
{
    return vh_header_value(header, "VolumeData", key, '=');
}

voxhom_status vh_read_pcr(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    static const char *const keys[3] = {"Volume_SizeX", "Volume_SizeY", "Volume_SizeZ"};
    vh_header header;
    voxhom_status status = vh_header_load(path, request->arena, &header, error);
    double sizes[3], edges[3] = {0};
    for (int axis = 0; axis < 3 && !status; axis++) {
        if (!vh_header_numbers(value(&header, keys[axis]), &sizes[axis], 1))
            status = VH_CORRUPT(error, path, "it has no size under [VolumeData]");
        vh_header_numbers(value(&header, "VoxelSizeRec"), &edges[axis], 1);
    }
    if (status)
        return status;
    vh_block block = {.layout.samples = 1, .path = vh_twin_file(path, ".vol", request->arena)};
    vh_block_size(&block, sizes, 3);
    vh_stack_set_edges(stack, edges, 3, "mm");
    const char *named = value(&header, "VOL_File"), *base = vh_base_name(path);
    if (!block.path &&
        (!named || vh_header_data_file(&header, named, request->notes, &block.path, NULL)))
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s is only a header, and its data file %.*s.vol is missing; put that beside it", path,
            (int)strlen(base) - 4, base);
    status = vh_find_type(path, types, value(&header, "Format"), &block.layout, error);
    return status ? status : vh_block_stack(&block, request, stack, error);
}
