#include "apps/info/info.h"
#include "apps/segment/census.h"
#include "apps/segment/input.h"
#include "io/json.h"
#include "libcore/base/status.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    vh_grid_file *file;
    vh_census census;
    vh_arena arena;
    const voxhom_histogram *histogram;
    char *next; /* the suggested command */
} findings;

/* Always whole slices, as nothing is cropped; and on one thread. */
static voxhom_status read_slice(void *file, int64_t z, int64_t first_row, int64_t rows,
                                void *labels, voxhom_error *error)
{
    (void)first_row, (void)rows;
    return vh_grid_file_read_slices(file, z, 1, labels, error);
}

static voxhom_status count_phases(vh_cli *cli, findings *found, voxhom_segmenter **segmenter)
{
    const int64_t *size = vh_grid_file_header(found->file)->size;
    const voxhom_source source = {
        {size[0], size[1], size[2]}, VOXHOM_UINT16, read_slice, found->file};
    voxhom_filter_options options = VOXHOM_FILTER_OPTIONS_INIT;
    options.by = VOXHOM_BY_NOTHING;
    options.threads = 1;
    voxhom_status status = vh_start_segmenter(cli, &source, options, 0, segmenter);
    if (!status)
        status = voxhom_segmenter_survey(*segmenter, &cli->error);
    if (status)
        return status;
    found->histogram = voxhom_segmenter_result(*segmenter)->histogram;
    found->census = vh_census_create(&found->arena);
    if (found->arena.failed)
        return VH_NO_MEMORY(&cli->error, "the list of phases");
    vh_census_of_histogram(found->histogram, &found->census);
    return VOXHOM_OK;
}

static bool holds_greys(const vh_grid_header *header)
{
    return header->grey_values || (header->history && strstr(header->history, " --grey"));
}

static voxhom_status suggest_command(vh_cli *cli, const char *array, findings *found)
{
    vh_text text;
    FILE *stream = vh_text_open(&text);
    if (!stream)
        return VH_NO_MEMORY(&cli->error, "the suggested command");
    (void)fputs("voxhom-solve", stream);
    vh_shell_add_path(stream, cli->operands[0]);
    if (array) {
        (void)fputs(" --array ", stream);
        vh_shell_quote(stream, array);
    }
    const vh_grid_header *header = vh_grid_file_header(found->file);
    const bool is_grey = holds_greys(header);
    if (is_grey)
        (void)fprintf(stream, " --k-map %g=1,%g=0",
                      header->grey_values ? header->grey_values[0] : found->histogram->min,
                      header->grey_values ? header->grey_values[header->grey_count - 1]
                                          : found->histogram->max);
    for (int i = 0; i < found->census.count && i < 4 && !is_grey; i++)
        (void)fprintf(stream, " -k %d=%d", found->census.labels[i], i + 1);
    if (found->census.count > 4 && !is_grey)
        (void)fputs(" -k rest=5", stream);
    found->next = vh_text_close(&text);
    return found->next ? VOXHOM_OK : VH_NO_MEMORY(&cli->error, "the suggested command");
}

static voxhom_status tell(vh_cli *cli, const findings *found)
{
    const vh_grid_header *header = vh_grid_file_header(found->file);
    vh_cli_print(cli, "format      phase grid\n");
    vh_print_shape(cli, header, NULL);
    if (header->history)
        vh_cli_print(cli, "made by     %s\n", header->history);
    if (holds_greys(header))
        vh_print_greys(cli, header, &found->census);
    else
        vh_print_census(cli, &found->census, NULL, 0);
    vh_cli_print(cli, "next        %s  # with your conductivities\n", found->next);

    json_t *object = json_pack("{ss ss}", "kind", "grid", "type",
                               found->histogram->max > UINT8_MAX ? "uint16" : "uint8");
    object = vh_json_join(object, vh_census_json(header, &found->census));
    object = vh_json_join(object, vh_statistics_json(found->histogram));
    object = vh_json_join(object, json_pack("{so so}", "history", vh_json_text(header->history),
                                            "next", vh_json_text(found->next)));
    return vh_cli_write_json(cli, cli->json, object);
}

voxhom_status vh_info_of_grid(vh_cli *cli, const char *array)
{
    findings found = {0};
    voxhom_segmenter *segmenter = NULL;
    voxhom_status status = vh_grid_file_open(cli->operands[0], array, &found.file, &cli->error);
    if (!status && vh_grid_file_note(found.file))
        vh_cli_note(cli, "%s", vh_grid_file_note(found.file));
    if (!status)
        status = count_phases(cli, &found, &segmenter);
    if (!status)
        status = suggest_command(cli, array, &found);
    if (!status)
        status = tell(cli, &found);
    free(found.next);
    vh_arena_release(&found.arena);
    voxhom_segmenter_destroy(segmenter);
    vh_grid_file_close(found.file);
    return status;
}
