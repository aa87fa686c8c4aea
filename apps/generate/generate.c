#include "apps/generate/generate.h"
#include "apps/segment/input.h"
#include "apps/segment/stream.h"
#include "io/tiff_writer.h"
#include "libcore/base/memory.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static voxhom_status write_grid(vh_cli *cli, const voxhom_source *labels, vh_grid_header header,
                                vh_output *output, vh_census *census)
{
    char *typed = vh_cli_typed(cli, vh_shape_table), *history = NULL;
    const bool has_text =
        typed && asprintf(&history, "voxhom-generate %s%s", cli->operands[0], typed) >= 0;
    free(typed);
    if (!has_text)
        return VH_NO_MEMORY(&cli->error, "a slice");
    header.history = history;
    voxhom_segmenter *segmenter = NULL;
    voxhom_status status = vh_start_segmenter(
        cli, labels, (voxhom_filter_options)VOXHOM_FILTER_OPTIONS_INIT, 0, &segmenter);
    if (!status)
        status = vh_stream_grid(cli, segmenter, &header, output, census, NULL);
    voxhom_segmenter_destroy(segmenter);
    free(history);
    return status;
}

/* Stands between shape and scanner to count label 1, and between scanner and file. */
typedef struct {
    vh_cli *cli;
    const voxhom_source *labels;
    _Atomic int64_t ones;
    vh_tiff_writer *writer;
} exposure;

static voxhom_status read_and_count(void *context, int64_t z, int64_t first_row, int64_t rows,
                                    void *values, voxhom_error *error)
{
    exposure *own = context;
    const voxhom_source *labels = own->labels;
    const voxhom_status status = labels->read(labels->context, z, first_row, rows, values, error);
    int64_t ones = 0;
    for (int64_t i = 0, count = rows * labels->size[0]; i < count; i++)
        ones += ((const uint8_t *)values)[i];
    own->ones += ones;
    return status;
}

static voxhom_status append_slice(void *context, int64_t z, const uint16_t *slice,
                                  voxhom_error *error)
{
    const exposure *own = context;
    vh_cli_progress(own->cli, "drawing", (double)(z + 1) / (double)own->labels->size[2], NULL);
    return vh_tiff_writer_append(own->writer, slice, error);
}

static voxhom_status write_scan(vh_cli *cli, const vh_generate_request *request,
                                const voxhom_source *labels, vh_output *output, vh_census *census)
{
    vh_tiff_stack stack = {.type = VOXHOM_UINT16};
    memcpy(stack.size, labels->size, sizeof stack.size);
    memcpy(stack.voxel_size, request->voxel_size, sizeof stack.voxel_size);
    exposure own = {.cli = cli, .labels = labels};
    voxhom_source counted = *labels;
    counted.read = read_and_count;
    vh_scanner scanner = request->scanner;
    scanner.take = append_slice;
    scanner.context = counted.context = &own;
    scanner.memory_limit = vh_memory_available().bytes;
    voxhom_status status = vh_tiff_writer_open(vh_output_draft(output), request->output, &stack,
                                               &own.writer, &cli->error);
    if (!status)
        status = vh_scanner_run(&scanner, &counted, &cli->error);
    vh_tiff_writer_close(own.writer);

    const int64_t voxels[2] = {stack.size[0] * stack.size[1] * stack.size[2] - own.ones, own.ones};
    for (uint16_t label = 0; label < 2; label++)
        if (voxels[label] > 0) {
            census->labels[census->count] = label;
            census->voxels[census->count++] = voxels[label];
        }
    return status;
}

static voxhom_status tell(vh_cli *cli, const vh_generate_request *request,
                          const vh_grid_header *header, const vh_census *census)
{
    const int last = census->count - 1;
    const double fraction = census->labels[last] * (double)census->voxels[last] /
                            (double)(header->size[0] * header->size[1] * header->size[2]);
    if (fabs(fraction - request->shape.fraction) > 0.1 * request->shape.fraction)
        vh_cli_warn(cli, "at this size the fraction is %.4g, not %g; a larger --size comes nearer",
                    fraction, request->shape.fraction);
    vh_print_shape(cli, header, NULL);
    if (request->is_scan)
        vh_cli_print(cli, "grey        %d for label 0 and %d for label 1, before blur and noise\n",
                     VH_GREY_MATRIX, VH_GREY_INCLUSION);
    vh_print_census(cli, census, NULL, 0);
    vh_cli_print(cli, "wrote       %s\n", request->output);
    return vh_cli_write_json(cli, cli->json, vh_census_json(header, census));
}

/* The shape is streamed, so only its slices must fit: in a few bytes a voxel for a grid, and in
 * doubles for each thread of the scanner. */
static voxhom_status check_memory(vh_cli *cli, const vh_generate_request *request)
{
    const double area = (double)(request->shape.size[0] * request->shape.size[1]);
    const double need = area * (request->is_scan ? 48 + 20 * cli->threads : 4);
    const vh_memory memory = vh_memory_available();
    if (need <= (double)memory.bytes)
        return VOXHOM_OK;
    return VH_FAIL(
        &cli->error, VOXHOM_NO_MEMORY,
        "slices of that size need %s of memory, and %s are available (%s); give a smaller --size",
        vh_format_bytes(need).text, vh_format_bytes((double)memory.bytes).text, memory.limit);
}

voxhom_status vh_generate(vh_cli *cli, const vh_generate_request *request)
{
    vh_grid_header header = {.in_micrometres = request->voxel_size[0] > 0};
    for (int axis = 0; axis < 3; axis++) {
        header.size[axis] = request->shape.size[axis];
        header.voxel_size[axis] = header.in_micrometres ? request->voxel_size[axis] : 1;
    }
    vh_output *output = NULL;
    vh_shape *shape = NULL;
    vh_census census = {0, (uint16_t[2]){0}, (int64_t[2]){0}};
    voxhom_status status = vh_cli_output(cli, "-o", request->output, &output);
    if (!status)
        status = check_memory(cli, request);
    if (!status)
        status = vh_shape_create(&request->shape, &shape, &cli->error);
    if (status)
        return status;
    const voxhom_source labels = vh_shape_source(shape);
    status = request->is_scan ? write_scan(cli, request, &labels, output, &census)
                              : write_grid(cli, &labels, header, output, &census);
    vh_shape_destroy(shape);
    if (!status)
        status = vh_output_commit(output, &cli->error);
    return status ? status : tell(cli, request, &header, &census);
}
