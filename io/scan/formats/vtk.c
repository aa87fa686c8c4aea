/* VTK's legacy format, as STRUCTURED_POINTS: lines of keywords, with arrays between them, as text
 * or big-endian. Each point of a point array is a voxel. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/datasets.h"
#include "io/scan/stored/header.h"

#include <string.h>
#include <strings.h>

enum {
    WORDS = 4,
    LINE = 512
};

static const vh_type_name types[] = {{"unsigned_char", VH_UNSIGNED, 8},
                                     {"char|signed_char", VH_SIGNED, 8},
                                     {"unsigned_short", VH_UNSIGNED, 16},
                                     {"short", VH_SIGNED, 16},
                                     {"unsigned_int", VH_UNSIGNED, 32},
                                     {"int|vtkIdType|vtktypeint32", VH_SIGNED, 32},
                                     {"unsigned_long|vtktypeuint64", VH_UNSIGNED, 64},
                                     {"long|vtktypeint64", VH_SIGNED, 64},
                                     {"float", VH_FLOAT, 32},
                                     {"double", VH_FLOAT, 64},
                                     {0}};

typedef struct {
    vh_input input;
    uint64_t offset;
    char line[LINE];
    const char *words[WORDS]; /* of that line; "" for those that it lacks */
    bool is_text, has_values; /* the latter after POINT_DATA or CELL_DATA */
    double points[3], size[3], field_arrays;
    vh_datasets datasets;
    vh_block chosen;
} parser;

static bool next_line(parser *p)
{
    const size_t got = vh_input_read(&p->input, p->offset, p->line, LINE - 1);
    const char *end = memchr(p->line, '\n', got);
    const size_t length = end ? (size_t)(end - p->line) : got;
    p->line[length] = '\0';
    p->offset += length + 1;
    char *rest = NULL;
    for (int i = 0; i < WORDS; i++) {
        const char *word = strtok_r(i ? NULL : p->line, " \t\r", &rest);
        p->words[i] = word ? word : "";
    }
    return got > 0;
}

static bool is(const parser *p, const char *keyword)
{
    return strcasecmp(p->words[0], keyword) == 0;
}

static double number(const parser *p, int word, double otherwise)
{
    vh_header_numbers(p->words[word], &otherwise, 1);
    return otherwise;
}

static voxhom_status skip_values(parser *p, const vh_block *block, double count,
                                 voxhom_error *error)
{
    const size_t bytes = (size_t)block->layout.bits / 8;
    if (!(count >= 0 &&
          count * (double)(p->is_text ? 1 : bytes) <= (double)p->input.size - (double)p->offset))
        return VH_CORRUPT(error, block->path, "it ends within an array");
    if (!p->is_text || count < 1) {
        p->offset += (uint64_t)count * bytes;
        return VOXHOM_OK;
    }
    vh_stream *stream = NULL;
    double last;
    voxhom_status status =
        vh_stream_open(block->path, p->offset, block->encoding, &block->layout, &stream, error);
    if (!status)
        status = vh_stream_read(stream, ((uint64_t)count - 1) * bytes, &last, bytes, error);
    p->offset = status ? 0 : vh_stream_offset(stream);
    vh_stream_close(stream);
    return status;
}

/* The line is that of an array: of colours if `type` is NULL. */
static voxhom_status take_array(parser *p, const char *name, const char *type, double components,
                                double tuples, voxhom_error *error)
{
    vh_block block = {.path = p->input.path,
                      .has_tail = true,
                      .layout.samples = 1,
                      .is_big_endian = true,
                      .encoding = !p->is_text ? VH_PLAIN
                                  : type      ? VH_DECIMAL
                                              : VH_SHARES};
    const voxhom_status status =
        vh_find_type(block.path, types, type ? type : "unsigned_char", &block.layout, error);
    if (status)
        return status;
    const bool is_chosen = p->has_values && components == 1 && strncmp(name, "vtk", 3) != 0 &&
                           vh_offer_dataset(&p->datasets, name, 1);
    block.offset = p->offset;
    if (is(p, "SCALARS") && next_line(p) && is(p, "LOOKUP_TABLE"))
        block.offset = p->offset;
    p->offset = block.offset;
    vh_block_size(&block, p->size, 3);
    if (is_chosen)
        p->chosen = block;
    return skip_values(p, &block, components * tuples, error);
}

static voxhom_status take_line(parser *p, vh_stack *stack, voxhom_error *error)
{
    const double numbers[3] = {number(p, 1, 0), number(p, 2, 0), number(p, 3, 0)};
    const double voxels = p->size[0] * p->size[1] * p->size[2];
    if (is(p, "DATASET") && strcasecmp(p->words[1], "STRUCTURED_POINTS") != 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s holds %s, not STRUCTURED_POINTS; resample it to an image", p->input.path,
                       vh_printable(p->words[1]).text);
    if (is(p, "DIMENSIONS"))
        memcpy(p->points, numbers, sizeof numbers);
    if (is(p, "SPACING") || is(p, "ASPECT_RATIO"))
        vh_stack_set_edges(stack, numbers, 3, NULL);
    stack->is_turned |= is(p, "DIRECTION");
    p->is_text |= is(p, "ASCII");
    for (int axis = 0; (is(p, "POINT_DATA") || is(p, "CELL_DATA")) && axis < 3; axis++) {
        p->size[axis] = p->points[axis] - (is(p, "CELL_DATA") && p->points[axis] > 1);
        p->has_values = true;
    }
    p->field_arrays = is(p, "FIELD") ? numbers[1] : p->field_arrays;
    if (is(p, "SCALARS") || is(p, "VECTORS") || is(p, "NORMALS") || is(p, "TENSORS"))
        return take_array(p, p->words[1], p->words[2],
                          is(p, "SCALARS")   ? number(p, 3, 1)
                          : is(p, "TENSORS") ? 9
                                             : 3,
                          voxels, error);
    if (is(p, "COLOR_SCALARS"))
        return take_array(p, p->words[1], NULL, numbers[1], voxels, error);
    if (p->field_arrays > 0 && numbers[0] > 0 && *p->words[3] > '9' && p->field_arrays-- > 0 &&
        strcmp(p->words[3], "string") != 0)
        return take_array(p, p->words[0], p->words[3], numbers[0], numbers[1], error);
    return VOXHOM_OK;
}

voxhom_status vh_read_vtk(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    parser p = {.datasets.request = request};
    voxhom_status status = vh_input_open(&p.input, path, error);
    if (status)
        return status;
    for (int line = 0; !status && next_line(&p); line++)
        status = line < 2 ? VOXHOM_OK : take_line(&p, stack, error); /* the second is a title */
    vh_input_close(&p.input);
    if (!status && !p.has_values)
        status = VH_CORRUPT(error, path, "it has no POINT_DATA or CELL_DATA");
    if (!status)
        status = vh_settle_dataset(&p.datasets, path, error);
    return status ? status : vh_block_stack(&p.chosen, request, stack, error);
}
