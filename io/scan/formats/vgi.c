/* VGStudio's .vgi, which Nikon, Waygate and ZEISS write too. [file1] describes the data file, while
 * [representation] is only how VGStudio is to hold it. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/companions.h"
#include "io/scan/stored/header.h"

#include <string.h>
#include <strings.h>

static const vh_type_name types[] = {{"unsigned integer 8", VH_UNSIGNED, 8},
                                     {"unsigned integer 16", VH_UNSIGNED, 16},
                                     {"unsigned integer 32", VH_UNSIGNED, 32},
                                     {"signed integer 8|integer 8", VH_SIGNED, 8},
                                     {"signed integer 16|integer 16", VH_SIGNED, 16},
                                     {"signed integer 32|integer 32", VH_SIGNED, 32},
                                     {"float 32", VH_FLOAT, 32},
                                     {"float 64", VH_FLOAT, 64},
                                     {0}};

static const char *of_file(const vh_header *header, const char *key)
{
    const char *text = vh_header_value(header, "file1", key, '=');
    return text ? text : "";
}

voxhom_status vh_read_vgi(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    vh_header header;
    voxhom_status status = vh_header_load(path, request->arena, &header, error);
    if (status)
        return status;
    double numbers[3];
    if (vh_header_numbers(of_file(&header, "Size"), numbers, 3) != 3)
        return VH_CORRUPT(error, path, "it has no Size of three numbers under [file1]");
    if (vh_header_value(&header, "file2", "Name", '=') ||
        strncasecmp(of_file(&header, "FileFormat"), "raw",
                    strlen(of_file(&header, "FileFormat"))) != 0)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s describes several files, or others than raw ones; give the folder of slices itself",
            path);
    vh_block block = {.offset = (uint64_t)vh_header_count(&header, "file1", "SkipHeader", '=', 0),
                      .layout.samples = 1,
                      .is_big_endian = strncasecmp(of_file(&header, "Endian"), "big", 3) == 0};
    vh_block_size(&block, numbers, 3);
    const int edges =
        vh_header_numbers(vh_header_value(&header, "geometry", "resolution", '='), numbers, 3);
    vh_stack_set_edges(stack, numbers, edges, vh_header_value(&header, "geometry", "unit", '='));
    const char *type = vh_arena_printf(request->arena, "%s %s", of_file(&header, "Datatype"),
                                       of_file(&header, "BitsPerElement"));
    status = vh_find_type(path, types, type, &block.layout, error);
    if (!status)
        status = vh_header_data_file(&header,
                                     *of_file(&header, "Name") ? of_file(&header, "Name") : ".vol",
                                     request->notes, &block.path, error);
    return status ? status : vh_block_stack(&block, request, stack, error);
}
