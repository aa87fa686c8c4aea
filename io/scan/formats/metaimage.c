/* ITK's MetaImage: "Key = Value" lines, of which ElementDataFile is the last. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/companions.h"
#include "io/scan/stored/header.h"

#include <string.h>
#include <strings.h>

/* MetaIO's long has four bytes on every machine. */
static const vh_type_name types[] = {{"MET_UCHAR", VH_UNSIGNED, 8},
                                     {"MET_CHAR", VH_SIGNED, 8},
                                     {"MET_USHORT", VH_UNSIGNED, 16},
                                     {"MET_SHORT", VH_SIGNED, 16},
                                     {"MET_UINT|MET_ULONG", VH_UNSIGNED, 32},
                                     {"MET_INT|MET_LONG", VH_SIGNED, 32},
                                     {"MET_ULONG_LONG", VH_UNSIGNED, 64},
                                     {"MET_LONG_LONG", VH_SIGNED, 64},
                                     {"MET_FLOAT", VH_FLOAT, 32},
                                     {"MET_DOUBLE", VH_FLOAT, 64},
                                     {0}};

static const char *value(const vh_header *header, const char *key)
{
    return vh_header_value(header, NULL, key, '=');
}

static bool is_true(const vh_header *header, const char *key, bool otherwise)
{
    const char *text = value(header, key);
    return text && *text ? strchr("Tt1", *text) != NULL : otherwise;
}

static void read_geometry(const vh_header *header, int dimensions, vh_stack *stack)
{
    static const char *const matrices[] = {"TransformMatrix", "Rotation", "Orientation"};
    double numbers[16];
    const char *spacing = value(header, "ElementSpacing");
    const int count =
        vh_header_numbers(spacing ? spacing : value(header, "ElementSize"), numbers, 3);
    const char *unit = value(header, "DistanceUnits");
    vh_stack_set_edges(stack, numbers, count, unit && strcmp(unit, "?") != 0 ? unit : NULL);
    for (size_t m = 0; m < sizeof matrices / sizeof *matrices; m++)
        for (int i = 0, n = vh_header_numbers(value(header, matrices[m]), numbers, 16); i < n; i++)
            stack->is_turned |= numbers[i] != (i % (dimensions + 1) == 0);
}

static voxhom_status find_data(const vh_header *header, uint64_t end, vh_notes *notes,
                               vh_block *block, voxhom_error *error)
{
    const char *name = value(header, "ElementDataFile");
    if (!name)
        return VH_CORRUPT(error, header->path, "it has no line ElementDataFile");
    double skipped = 0;
    vh_header_numbers(value(header, "HeaderSize"), &skipped, 1);
    block->is_at_end = skipped == -1 && block->encoding == VH_PLAIN;
    block->offset = skipped > 0                      ? (uint64_t)vh_whole(skipped)
                    : strcasecmp(name, "LOCAL") == 0 ? end
                                                     : 0;
    if (strcasecmp(name, "LOCAL") == 0)
        return VOXHOM_OK;
    block->encoding = vh_has_extension(name, ".gz") ? VH_DEFLATED : block->encoding;
    if (strcmp(name, "LIST") == 0 || strncmp(name, "LIST ", 5) == 0 ||
        (strchr(name, '%') && strchr(name, ' ')))
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s spreads its values over many files; save it as .mha, or join them and use --raw",
            header->path);
    return vh_header_data_file(header, name, notes, &block->path, error);
}

voxhom_status vh_read_metaimage(const char *path, const vh_stack_request *request, vh_stack *stack,
                                voxhom_error *error)
{
    vh_header header;
    voxhom_status status = vh_header_load(path, request->arena, &header, error);
    if (status)
        return status;
    const uint64_t end = vh_header_end_at(&header, "ElementDataFile");
    const int64_t samples = vh_header_count(&header, NULL, "ElementNumberOfChannels", '=', 1);
    vh_block block = {.path = path,
                      .encoding = !is_true(&header, "BinaryData", true)       ? VH_DECIMAL
                                  : is_true(&header, "CompressedData", false) ? VH_DEFLATED
                                                                              : VH_PLAIN,
                      .layout.samples = samples < INT16_MAX ? (int)samples : 0,
                      .is_big_endian = is_true(&header, "BinaryDataByteOrderMSB",
                                               is_true(&header, "ElementByteOrderMSB", false))};
    double sizes[8];
    const int dimensions = vh_header_numbers(value(&header, "DimSize"), sizes, 8);
    vh_block_size(&block, sizes, dimensions);
    read_geometry(&header, dimensions, stack);
    status = find_data(&header, end, request->notes, &block, error);
    if (!status && dimensions != vh_header_count(&header, NULL, "NDims", '=', dimensions))
        return VH_CORRUPT(error, path, "DimSize does not have NDims numbers");
    if (!status)
        status = vh_find_type(path, types, value(&header, "ElementType"), &block.layout, error);
    return status ? status : vh_block_stack(&block, request, stack, error);
}
