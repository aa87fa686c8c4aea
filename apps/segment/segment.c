#include "apps/segment/segment.h"
#include "apps/segment/advice.h"
#include "apps/segment/stream.h"
#include "filters/walk.h"
#include "libcore/base/memory.h"
#include "libcore/base/status.h"

#include <inttypes.h>
#include <stdlib.h>

static voxhom_status out_of_memory(vh_cli *cli)
{
    return VH_FAIL(&cli->error, VOXHOM_NO_MEMORY, "out of memory; crop or bin the scan");
}

static voxhom_status check_room_for_grid(vh_cli *cli, const voxhom_segmentation *plan,
                                         bool despeckles, bool could_stream)
{
    const double voxels = (double)(plan->size[0] * plan->size[1] * plan->size[2]);
    const double need = voxels * (despeckles ? 1.125 : 1) + (double)plan->memory_estimate;
    const vh_memory memory = vh_memory_available();
    if (need <= (double)memory.bytes)
        return VOXHOM_OK;
    return VH_FAIL(&cli->error, VOXHOM_NO_MEMORY,
                   "a grid of %" PRId64 " x %" PRId64 " x %" PRId64
                   " voxels needs %s of memory, and %s are available (%s); use --crop or --bin, %s",
                   plan->size[0], plan->size[1], plan->size[2], vh_format_bytes(need).text,
                   vh_format_bytes((double)memory.bytes).text, memory.limit,
                   could_stream ? "or leave out --despeckle, so that the grid is streamed"
                                : "or stream it with voxhom-tiff2grid and solve with "
                                  "voxhom-solve-mpi");
}

static void fill_header(vh_cli *cli, vh_segmented *made)
{
    const vh_scan_input *input = &made->input;
    const voxhom_segmentation *plan = made->result;
    made->header.in_micrometres = input->in_micrometres;
    for (int axis = 0; axis < 3; axis++) {
        made->header.size[axis] = plan->size[axis];
        made->header.voxel_size[axis] =
            input->voxel_size_source ? input->voxel_size[axis] * plan->bin[axis] : 1;
    }
    const double *edge = input->voxel_size;
    if (input->voxel_size_source)
        vh_cli_note(cli, "the scan's voxel size is %g x %g x %g%s, from %s", edge[0], edge[1],
                    edge[2], input->in_micrometres ? " um" : " in no known unit",
                    input->voxel_size_source);
    else
        vh_cli_note(cli, "the scan gives no voxel size, so voxels are cubes of edge 1; "
                         "--voxel-size sets it");
}

static void note_findings(vh_cli *cli, const voxhom_segmentation *result)
{
    const voxhom_filter_options *options = result->settings;
    if (options->crop_auto)
        vh_cli_note(cli, "the largest box inside the specimen is --crop %s",
                    vh_format_box(result->crop_first, result->crop_end).text);
    if ((options->flatten || options->sharpen != 0) && vh_are_labels(options))
        vh_cli_note(cli, "the scan is segmented already, so it is neither flattened nor sharpened");
    else if (options->flatten)
        vh_cli_note(cli, "flattening a drift of %.0f %% of the contrast", 100 * result->flattened);
    if (result->sharpened > 0)
        vh_cli_note(cli, "sharpening by a sigma of %g voxels; the blur measures %g",
                    result->sharpened, result->blur);
    else if (result->level_count > 0)
        vh_cli_note(cli, "the scan is sharp already, with a blur of %g voxels, and is left alone",
                    result->blur);
}

static voxhom_status start_pictures(vh_cli *cli, vh_segmented *made)
{
    made->grey = vh_sections_create(&made->arena, made->result->size);
    made->labels = vh_sections_create(&made->arena, made->result->size);
    const voxhom_segmenter *segmenter = made->segmenter;
    made->overview.thumbnail = segmenter->overview.values ? &segmenter->overview : NULL;
    for (int axis = 0; axis < 3; axis++) {
        made->overview.first[axis] =
            made->result->crop_first[axis] - segmenter->overview_origin[axis];
        made->overview.end[axis] = made->result->crop_end[axis] - segmenter->overview_origin[axis];
    }
    return made->arena.failed
               ? out_of_memory(cli)
               : vh_segmenter_watch(made->segmenter, vh_sections_take, &made->grey, &cli->error);
}

static voxhom_status write_history(vh_cli *cli, const voxhom_filter_options *options,
                                   vh_segmented *made)
{
    vh_text text;
    FILE *stream = vh_text_open(&text);
    if (!stream)
        return out_of_memory(cli);
    const vh_option *const tables[] = {vh_reading_options, vh_crop_options, vh_filter_options,
                                       NULL};
    const voxhom_status status = vh_write_scan_command(cli, tables, stream);
    if (options->crop_auto || vh_finds_thresholds(options))
        (void)fputs(options->by == VOXHOM_BY_OTSU && !options->crop_auto ? " # Otsu's method gave"
                                                                         : " # which gave",
                    stream);
    if (options->crop_auto)
        (void)fprintf(stream, " --crop %s",
                      vh_format_box(made->result->crop_first, made->result->crop_end).text);
    if (vh_finds_thresholds(options))
        (void)fprintf(
            stream, " --threshold %s",
            vh_format_thresholds(made->result->thresholds, made->result->threshold_count).text);
    made->header.history = made->history = vh_text_close(&text);
    return made->history ? status : out_of_memory(cli);
}

static voxhom_status make_grid(vh_cli *cli, vh_segmented *made)
{
    const vh_scan_input *input = &made->input;
    voxhom_status status =
        voxhom_segmenter_grid(made->segmenter, input->voxel_size_source ? input->voxel_size : NULL,
                              &made->grid, &cli->error);
    if (status)
        return status;
    made->census.count =
        voxhom_grid_labels(made->grid, VOXHOM_MAX_LABELS, made->census.labels, made->census.voxels);
    status = vh_apply_header(&made->header, made->grid, &cli->error);
    if (status || !made->labels.planes[0])
        return status;
    const int64_t *size = made->header.size;
    const voxhom_type type = made->result->label_type;
    uint16_t *slice = VH_NEW(&made->arena, uint16_t, size[0] * size[1]);
    if (!slice)
        return out_of_memory(cli);
    for (int64_t z = 0; z < size[2] && !status; z++) {
        status = voxhom_grid_get_slices(made->grid, z, 1, slice, type, &cli->error);
        vh_sections_take(&made->labels, z, slice, type);
    }
    return status;
}

static voxhom_status make_labels(vh_cli *cli, const voxhom_filter_options *options,
                                 vh_output *output, vh_segmented *made)
{
    const bool despeckles = options->despeckle > 1, streams = output && !despeckles;
    voxhom_status status =
        streams ? VOXHOM_OK : check_room_for_grid(cli, made->result, despeckles, output != NULL);
    if (status)
        return status;
    made->census = vh_census_create(&made->arena);
    if (made->arena.failed)
        return out_of_memory(cli);
    if (vh_finds_thresholds(options) || made->segmenter->grey_scale)
        status = voxhom_segmenter_survey(made->segmenter, &cli->error);
    made->header.grey_values = made->result->grey_values;
    made->header.grey_count = made->result->grey_count;
    if (!status)
        status = write_history(cli, options, made);
    if (status)
        return status;
    if (streams)
        return vh_stream_grid(cli, made->segmenter, &made->header, output, &made->census,
                              made->labels.planes[0] ? &made->labels : NULL);
    status = make_grid(cli, made);
    return status || !output ? status
                             : vh_write_grid(output, &made->header, made->grid, &cli->error);
}

/* The values have proved to be no labels: adds the thresholds that would serve. */
static void suggest_thresholds(vh_cli *cli, voxhom_filter_options options, vh_segmented *made)
{
    const voxhom_error cause = cli->error;
    voxhom_segmenter_destroy(made->segmenter);
    made->segmenter = NULL;
    options.by = VOXHOM_BY_NOTHING;
    vh_advice advice = {0};
    if (!vh_start_on_scan(cli, &made->input, &options, &made->segmenter) &&
        !voxhom_segmenter_survey(made->segmenter, &cli->error))
        vh_advise(made->segmenter, &made->arena, &advice, NULL);
    cli->error.message[0] = '\0';
    if (advice.looks_like_grains) {
        vh_cli_extend_error(
            cli,
            "%s has %d different values, each in patches as labelled grains are; give "
            "--labels, or --threshold if they are grey values",
            cli->operands[0], advice.census.count);
        return;
    }
    vh_cli_extend_error(cli, "%s: %s", cli->operands[0], cause.message);
    if (advice.threshold_count > 0)
        vh_cli_extend_error(cli, ": Otsu's method suggests --threshold %s",
                            vh_format_thresholds(advice.thresholds, advice.threshold_count).text);
    else
        vh_cli_extend_error(cli, " with --threshold");
    const bool could_be_labels = advice.could_be_labels && advice.census.count <= VOXHOM_MAX_PHASES;
    vh_cli_extend_error(
        cli, could_be_labels
                 ? " (or give --labels, if they are labels after all, or --grey to keep them)"
                 : " (or give --grey to keep the values, for --k-map)");
}

static voxhom_status draw_preview(vh_cli *cli, const vh_segmented *made)
{
    const voxhom_histogram *histogram = made->result->histogram;
    const vh_preview preview = {
        .grey = &made->grey,
        .labels = &made->labels,
        .voxel_size = made->header.voxel_size,
        .histogram = {histogram->bin_count, histogram->first, histogram->width, histogram->counts},
        .threshold_count = made->result->threshold_count,
        .thresholds = made->result->thresholds,
        .phase_count = made->result->settings->by == VOXHOM_BY_GREY ? 0 : made->census.count,
        .phase_labels = made->census.labels,
        .phase_voxels = made->census.voxels,
        .overview = made->overview};
    vh_canvas canvas = {0};
    uint8_t *png = NULL;
    size_t length = 0;
    voxhom_status status = vh_draw_preview(&preview, &canvas, &cli->error);
    if (!status)
        status = vh_canvas_encode(&canvas, &png, &length, &cli->error);
    if (!status) /* the commit checks the stream */
        (void)fwrite(png, 1, length, vh_output_stream(made->preview));
    free(png);
    vh_canvas_release(&canvas);
    return status;
}

voxhom_status vh_segment_scan(vh_cli *cli, const vh_segment_request *request, vh_output *output,
                              vh_segmented *made)
{
    *made = (vh_segmented){0};
    voxhom_status status = vh_segment_check(request, &cli->error);
    if (!status)
        status = vh_cli_output(cli, "--preview", request->preview, &made->preview);
    if (!status)
        status = vh_open_scan_input(cli, request, &made->input);
    if (status)
        return status;

    voxhom_filter_options options = request->filter;
    if (options.by == VOXHOM_BY_FEW_LABELS && (request->scan.labels || made->input.info->is_labels))
        options.by = VOXHOM_BY_LABELS;
    if (request->grey)
        options.by = VOXHOM_BY_GREY;
    status = vh_start_on_scan(cli, &made->input, &options, &made->segmenter);
    if (status)
        return status;
    made->result = voxhom_segmenter_result(made->segmenter);
    fill_header(cli, made);
    note_findings(cli, made->result);
    if (request->check_size)
        status = request->check_size(&made->header, request->check_context);
    if (!status && (request->keep_pictures || made->preview))
        status = start_pictures(cli, made);
    if (!status)
        status = make_labels(cli, &options, output, made);
    if (status == VOXHOM_BAD_DATA && made->segmenter->refused_labels)
        suggest_thresholds(cli, options, made);
    if (status)
        return status;
    for (int i = 0; i < made->result->warning_count; i++)
        vh_cli_warn(cli, "%s", made->result->warnings[i]);
    return made->preview ? draw_preview(cli, made) : VOXHOM_OK;
}

void vh_segmented_release(vh_segmented *made)
{
    voxhom_grid_destroy(made->grid);
    voxhom_segmenter_destroy(made->segmenter);
    vh_scan_close(made->input.scan);
    free(made->history);
    vh_arena_release(&made->arena);
    *made = (vh_segmented){0};
}
