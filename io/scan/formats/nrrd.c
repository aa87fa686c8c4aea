/* NRRD: "field: value" lines up to an empty one. Lists have one entry an axis, the fastest
 * first. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/companions.h"
#include "io/scan/stored/header.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_AXES = 8
};

static const vh_type_name types[] = {
    {"uchar|unsigned char|uint8|uint8_t", VH_UNSIGNED, 8},
    {"signed char|int8|int8_t", VH_SIGNED, 8},
    {"ushort|unsigned short|unsigned short int|uint16|uint16_t", VH_UNSIGNED, 16},
    {"short|short int|signed short|signed short int|int16|int16_t", VH_SIGNED, 16},
    {"uint|unsigned int|uint32|uint32_t", VH_UNSIGNED, 32},
    {"int|signed int|int32|int32_t", VH_SIGNED, 32},
    {"ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t", VH_UNSIGNED, 64},
    {"longlong|long long|long long int|signed long long|signed long long int|int64|int64_t",
     VH_SIGNED, 64},
    {"float", VH_FLOAT, 32},
    {"double", VH_FLOAT, 64},
    {0}};

/* Some fields may be written without their space. */
static const char *field(const vh_header *header, const char *name, const char *joined)
{
    const char *text = vh_header_value(header, NULL, name, ':');
    text = text || !joined ? text : vh_header_value(header, NULL, joined, ':');
    return text && *text != '=' ? text : NULL;
}

/* The text in the quotes of this entry, or NULL. */
static const char *quoted(const vh_header *header, const char *list, int entry)
{
    for (int quote = 0; list && quote <= 2 * entry; quote++)
        list = (list = strchr(list, '"')) ? list + 1 : NULL;
    return list && *list != '"'
               ? vh_arena_printf(header->arena, "%.*s", (int)strcspn(list, "\""), list)
               : NULL;
}

/* Each is "(x,y,z)", and gives the step to the next voxel. */
static void read_directions(const vh_header *header, const char *text, vh_stack *stack)
{
    for (int axis = 0; axis < 3 && (text = strchr(text, '(')); axis++) {
        double length = 0;
        for (int i = 0; *text == '(' || *text == ','; i++) {
            char *end = NULL;
            const double part = strtod(text + 1, &end);
            text = end + strspn(end, " ");
            length = hypot(length, part);
            stack->is_turned |= i == axis ? part < 0 : part != 0;
        }
        stack->edge[axis] =
            (vh_stated_length){length, quoted(header, field(header, "space units", NULL), axis)};
    }
}

/* `first` is 1 where the fastest axis counts channels. */
static void read_geometry(const vh_header *header, int first, vh_stack *stack)
{
    double spacings[MOST_AXES];
    const int count = vh_header_numbers(field(header, "spacings", NULL), spacings, MOST_AXES);
    for (int axis = 0; axis < 3 && axis + first < count; axis++)
        if (!isnan(spacings[axis + first]))
            stack->edge[axis] =
                (vh_stated_length){fabs(spacings[axis + first]),
                                   quoted(header, field(header, "units", NULL), axis + first)};
    const char *directions = field(header, "space directions", NULL);
    if (directions)
        read_directions(header, directions, stack);
}

static bool starts_with_channels(const vh_header *header, const double *sizes, int axes)
{
    const char *kinds = field(header, "kinds", NULL),
               *directions = field(header, "space directions", NULL);
    if (axes < 3 || directions)
        return axes >= 3 && strncmp(directions, "none", 4) == 0;
    return kinds ? !strchr("?n", *kinds) && strncmp(kinds, "domain", 6) != 0 &&
                       strncmp(kinds, "space", 5) != 0
                 : axes == 4 && sizes[0] <= 4;
}

static voxhom_status find_data(const vh_header *header, uint64_t end, vh_notes *notes,
                               vh_block *block, voxhom_error *error)
{
    const char *encoding = field(header, "encoding", NULL),
               *name = field(header, "data file", "datafile");
    if (!encoding || (!name && !end))
        return VH_CORRUPT(error, header->path, "its header is incomplete");
    block->encoding = strncasecmp(encoding, "gz", 2) == 0 ? VH_DEFLATED
                      : strchr("atAT", *encoding)         ? VH_DECIMAL
                                                          : VH_PLAIN;
    double lines = 0, bytes = 0;
    vh_header_numbers(field(header, "line skip", "lineskip"), &lines, 1);
    vh_header_numbers(field(header, "byte skip", "byteskip"), &bytes, 1);
    if ((block->encoding == VH_PLAIN && strcasecmp(encoding, "raw") != 0) || lines != 0 ||
        (bytes < 0 && block->encoding != VH_PLAIN) ||
        (name && (strncmp(name, "LIST", 4) == 0 || (strchr(name, '%') && strchr(name, ' ')))))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has a rare encoding (%s), skips lines, or spreads its values over many "
                       "files; save it as one file, raw or with gzip",
                       header->path, vh_printable(encoding).text);
    block->is_at_end = bytes < 0;
    block->offset = name ? 0 : end;
    *(block->encoding == VH_DEFLATED ? &block->skip : &block->offset) +=
        bytes > 0 ? (uint64_t)vh_whole(floor(bytes)) : 0;
    return name ? vh_header_data_file(header, name, notes, &block->path, error) : VOXHOM_OK;
}

voxhom_status vh_read_nrrd(const char *path, const vh_stack_request *request, vh_stack *stack,
                           voxhom_error *error)
{
    vh_header header;
    voxhom_status status = vh_header_load(path, request->arena, &header, error);
    if (status)
        return status;
    const uint64_t end = vh_header_end_at(&header, "");
    const char *endian = field(&header, "endian", NULL);
    double sizes[MOST_AXES];
    const int axes = vh_header_numbers(field(&header, "sizes", NULL), sizes, MOST_AXES);
    const int first = starts_with_channels(&header, sizes, axes);
    vh_block block = {.path = path,
                      .layout.samples = !first                 ? 1
                                        : sizes[0] < INT16_MAX ? (int)vh_whole(sizes[0])
                                                               : 0,
                      .is_big_endian = endian && strcasecmp(endian, "big") == 0};
    vh_block_size(&block, sizes + first, axes - first);
    read_geometry(&header, first, stack);
    status = find_data(&header, end, request->notes, &block, error);
    if (!status && axes != vh_header_count(&header, NULL, "dimension", ':', axes))
        return VH_CORRUPT(error, path, "its sizes do not have as many numbers as its dimension");
    if (!status)
        status = vh_find_type(path, types, field(&header, "type", NULL), &block.layout, error);
    return status ? status : vh_block_stack(&block, request, stack, error);
}
