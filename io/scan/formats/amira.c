/* Amira's and Avizo's uniform lattices. "Lattice { byte Labels } @1(HxByteRLE,1865)" declares the
 * values, which follow a line "@1". */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/header.h"

#include <string.h>

static const vh_type_name types[] = {
    {"byte", VH_UNSIGNED, 8}, {"sbyte", VH_SIGNED, 8},   {"ushort", VH_UNSIGNED, 16},
    {"short", VH_SIGNED, 16}, {"uint", VH_UNSIGNED, 32}, {"int", VH_SIGNED, 32},
    {"float", VH_FLOAT, 32},  {"double", VH_FLOAT, 64},  {0}};

/* The word that follows, without its quotes; or NULL. */
static const char *word_after(const vh_header *header, const char *text, const char *key)
{
    text = text ? strstr(text, key) : NULL;
    if (!text)
        return NULL;
    text += strlen(key) + strspn(text + strlen(key), " \t\"");
    return vh_arena_printf(header->arena, "%.*s", (int)strcspn(text, " \t\r\n\",)["), text);
}

/* The box runs from the centre of the first voxel to that of the last. A history may quote other
 * boxes, in lines that go on with '='. */
static void read_geometry(const vh_header *header, const double *sizes, vh_stack *stack)
{
    double box[6], edges[3];
    if (vh_header_numbers(vh_header_value(header, NULL, "BoundingBox", ' '), box, 6) != 6)
        return;
    for (size_t axis = 0; axis < 3; axis++)
        edges[axis] = sizes[axis] > 1 ? (box[2 * axis + 1] - box[2 * axis]) / (sizes[axis] - 1) : 0;
    const char *units = strstr(header->text, "Units {");
    vh_stack_set_edges(stack, edges, 3, word_after(header, units, "Coordinates "));
    stack->is_turned |= vh_header_value(header, NULL, "TransformationMatrix", ' ') != NULL;
}

voxhom_status vh_read_amira(const char *path, const vh_stack_request *request, vh_stack *stack,
                            voxhom_error *error)
{
    vh_header header;
    voxhom_status status = vh_header_load(path, request->arena, &header, error);
    if (status)
        return status;
    vh_block block = {.path = path,
                      .offset = vh_header_end_at(&header, "@1"),
                      .layout.samples = 1,
                      .has_tail = true};
    const char *text = header.text, *lattice = strstr(text, "define Lattice"),
               *declared = strstr(text, "\nLattice {");
    const char *kind = word_after(&header, text, "CoordType ");
    if (!block.offset)
        return VH_CORRUPT(error, path, "it has no data section");
    double sizes[3] = {0};
    if (!lattice || !declared || vh_header_numbers(lattice + 14, sizes, 3) != 3 ||
        (kind && strcmp(kind, "uniform") != 0))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is not a uniform lattice; save an image or a label field", path);
    const char *line =
        vh_arena_printf(request->arena, "%.*s", (int)strcspn(declared + 1, "\n"), declared + 1);
    const char *first = vh_arena_printf(request->arena, "%.*s", (int)strcspn(text, "\n"), text);
    const char *method = word_after(&header, line, "(");
    block.encoding = strstr(first, "ASCII")         ? VH_DECIMAL
                     : !method                      ? VH_PLAIN
                     : strcmp(method, "HxZip") == 0 ? VH_DEFLATED
                                                    : VH_BYTE_RLE;
    if ((block.encoding == VH_BYTE_RLE && strcmp(method, "HxByteRLE") != 0) || strchr(line, '[') ||
        !strstr(line, "@1"))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has vectors or a rare encoding: %s; save one scalar field", path,
                       vh_printable(line).text);
    if (strstr(declared + 1, "\nLattice {"))
        VH_NOTE(request->notes, "%s has several fields, of which the first is read", path);
    block.is_big_endian = !strstr(first, "LITTLE-ENDIAN");
    vh_block_size(&block, sizes, 3);
    read_geometry(&header, sizes, stack);
    status = vh_find_type(path, types, word_after(&header, line, "{"), &block.layout, error);
    return status ? status : vh_block_stack(&block, request, stack, error);
}
