#include "apps/info/info.h"
#include "apps/segment/advice.h"
#include "apps/segment/segment.h"
#include "filters/histogram.h"
#include "filters/otsu.h"
#include "io/json.h"
#include "libcore/base/status.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROWS = 24,
    COLUMNS = 44,
    JSON_BARS = 256
};

typedef struct {
    vh_scan_input input;
    const voxhom_segmentation *result;
    vh_grid_header header;
    vh_bars bars;
    bool are_labels;
    vh_advice advice;
    vh_arena arena;
    int otsu_phases; /* the most, up to three, for which there are thresholds */
    double for_two[1], for_three[2];
    char *next; /* the suggested command; NULL where there is nothing to segment */
} findings;

static voxhom_status interpret(vh_cli *cli, voxhom_segmenter *segmenter, findings *found)
{
    const voxhom_histogram *histogram = found->result->histogram;
    found->bars =
        (vh_bars){histogram->bin_count, histogram->first, histogram->width, histogram->counts};
    found->header.in_micrometres = found->input.in_micrometres;
    for (int axis = 0; axis < 3; axis++) {
        found->header.size[axis] = found->result->size[axis];
        found->header.voxel_size[axis] = found->input.voxel_size[axis];
    }
    const vh_advice *advice = &found->advice;
    voxhom_status status = vh_advise(segmenter, &found->arena, &found->advice, &cli->error);
    found->are_labels =
        advice->could_be_labels && (advice->census.count <= VH_FEW_LABELS ||
                                    found->input.info->is_labels || advice->looks_like_grains);
    found->otsu_phases = found->are_labels ? 0 : (int)fmin(3, vh_occupied_bins(histogram));
    if (!status && found->otsu_phases >= 2)
        status = vh_otsu(histogram, 2, found->for_two, &cli->error);
    if (!status && found->otsu_phases >= 3)
        status = vh_otsu(histogram, 3, found->for_three, &cli->error);
    return status;
}

static voxhom_status suggest_command(vh_cli *cli, findings *found)
{
    const vh_advice *advice = &found->advice;
    if (!found->are_labels && advice->threshold_count == 0)
        return VOXHOM_OK;
    vh_text text;
    FILE *stream = vh_text_open(&text);
    if (!stream)
        return VH_NO_MEMORY(&cli->error, "the suggested command");
    const voxhom_segmentation *result = found->result;
    const bool needs_crop =
        memcmp(result->specimen_first, result->crop_first, sizeof result->crop_first) != 0 ||
        memcmp(result->specimen_end, result->crop_end, sizeof result->crop_end) != 0;
    const char *raw = found->input.info->better_raw;
    const vh_option *const tables[] = {vh_reading_options + (raw != NULL),
                                       needs_crop && !raw ? NULL : vh_crop_options, NULL};
    const voxhom_status status = vh_write_scan_command(cli, tables, stream);
    if (raw)
        (void)fprintf(stream, " --raw %s", raw);
    else if (needs_crop)
        (void)fprintf(stream, " --crop %s",
                      vh_format_box(result->specimen_first, result->specimen_end).text);
    if (result->needs_flattening && !found->are_labels)
        (void)fputs(" --flatten", stream);
    if (!found->are_labels) /* those change the histogram */
        (void)fprintf(stream, " --threshold %s",
                      (raw || needs_crop || result->needs_flattening) &&
                              advice->threshold_count == 1
                          ? "otsu"
                          : vh_format_thresholds(advice->thresholds, advice->threshold_count).text);
    if (advice->looks_like_grains)
        (void)fputs(" --labels", stream);
    (void)fputs(" --preview preview.png -o grid.vti", stream);
    found->next = vh_text_close(&text);
    return found->next ? status : VH_NO_MEMORY(&cli->error, "the suggested command");
}

static void print_histogram(vh_cli *cli, const findings *found)
{
    static const char full[COLUMNS + 1] = "############################################";
    int64_t heights[ROWS];
    const vh_bars bars = vh_bars_merge(&found->bars, ROWS, heights);
    const double tallest = (double)vh_bars_tallest(&bars);
    const double largest = fmax(fabs(bars.first), fabs(bars.first + bars.count * bars.width));
    const int digits = (int)fmin(17, fmax(5, 2 + ceil(log10(largest / bars.width))));
    vh_cli_print(cli, "\n%14s    share\n", "from value");
    for (int i = 0; i < bars.count; i++) {
        const double from = bars.first + i * bars.width, height = (double)heights[i];
        const int length = (int)lround(COLUMNS * height / tallest);
        const bool has_otsu = found->otsu_phases >= 2 && from <= found->for_two[0] &&
                              found->for_two[0] < from + bars.width;
        vh_cli_print(cli, "%14.*g %6.2f %% |%.*s%s%s\n", digits, from,
                     100 * height / (double)found->result->histogram->total, length, full,
                     heights[i] && !length ? "." : "", has_otsu ? " < Otsu" : "");
    }
    vh_cli_print(cli, "\n");
}

static void print_findings(vh_cli *cli, const findings *found)
{
    const vh_scan_info *info = found->input.info;
    const voxhom_histogram *histogram = found->result->histogram;
    const int64_t *size = found->result->size, nans = found->result->nan_stored;
    const int64_t infinities = size[0] * size[1] * size[2] - histogram->total - nans;
    vh_cli_print(cli, "format      %s\ntype        %s", info->format, info->type_name);
    if (info->bits != 8 * (int)info->value_bytes)
        vh_cli_print(cli, ", stored in %d bit%s", info->bits, info->bits == 1 ? "" : "s");
    vh_cli_print(cli, "\n");
    vh_print_shape(cli, &found->header, found->input.voxel_size_source);
    if (histogram->total > 0)
        vh_cli_print(cli, "values      %.10g to %.10g, mean %.7g\n", histogram->min, histogram->max,
                     histogram->mean);
    if (nans || infinities)
        vh_cli_print(cli, "not finite  %" PRId64 " NaN, %" PRId64 " infinite\n", nans, infinities);
    if (found->are_labels)
        vh_print_census(cli, &found->advice.census, NULL, 0);
    else if (histogram->total > 0)
        print_histogram(cli, found);
    if (found->otsu_phases >= 2)
        vh_cli_print(cli, "Otsu        --threshold %s for two phases\n",
                     vh_format_thresholds(found->for_two, 1).text);
    if (found->otsu_phases >= 3)
        vh_cli_print(cli, "            --threshold %s for three\n",
                     vh_format_thresholds(found->for_three, 2).text);
    vh_cli_print(cli, "next        %s\n",
                 found->next ? found->next : "nothing: there are no two values to tell apart");
}

json_t *vh_statistics_json(const voxhom_histogram *histogram)
{
    return json_pack("{so so so}", "min", vh_json_number(histogram->min), "max",
                     vh_json_number(histogram->max), "mean", vh_json_number(histogram->mean));
}

static json_t *findings_json(const findings *found)
{
    const vh_scan_info *info = found->input.info;
    int64_t heights[JSON_BARS];
    const vh_bars bars = vh_bars_merge(&found->bars, JSON_BARS, heights);
    json_t *object =
        json_pack("{ss so ss si}", "kind", "scan", "format", vh_json_text(info->format), "type",
                  info->type_name, "bits", info->bits);
    object = vh_json_join(
        object, vh_census_json(&found->header, found->are_labels ? &found->advice.census : NULL));
    object = vh_json_join(object, vh_statistics_json(found->result->histogram));
    return vh_json_join(
        object,
        json_pack(
            "{ss? sI s{so so so} so so so}", "voxel_size_source", found->input.voxel_size_source,
            "nan_voxels", (json_int_t)found->result->nan_stored, "histogram", "first",
            vh_json_number(bars.first), "width", vh_json_number(bars.width), "counts",
            vh_json_integers(heights, bars.count), "otsu",
            found->otsu_phases >= 2 ? vh_json_numbers(found->for_two, 1) : json_null(), "otsu_3",
            found->otsu_phases >= 3 ? vh_json_numbers(found->for_three, 2) : json_null(), "next",
            vh_json_text(found->next)));
}

voxhom_status vh_info_of_scan(vh_cli *cli, const vh_segment_request *request)
{
    findings found = {0};
    voxhom_segmenter *segmenter = NULL;
    voxhom_filter_options options = request->filter;
    options.by = VOXHOM_BY_NOTHING;
    voxhom_status status = vh_segment_check(request, &cli->error);
    if (!status)
        status = vh_open_scan_input(cli, request, &found.input);
    if (!status)
        status = vh_start_on_scan(cli, &found.input, &options, &segmenter);
    if (!status)
        status = voxhom_segmenter_survey(segmenter, &cli->error);
    if (!status) {
        found.result = voxhom_segmenter_result(segmenter);
        for (int i = 0; i < found.result->warning_count; i++)
            vh_cli_warn(cli, "%s", found.result->warnings[i]);
        status = interpret(cli, segmenter, &found);
    }
    if (!status)
        status = suggest_command(cli, &found);
    if (!status) {
        print_findings(cli, &found);
        status = vh_cli_write_json(cli, cli->json, findings_json(&found));
    }
    free(found.next);
    vh_arena_release(&found.arena);
    voxhom_segmenter_destroy(segmenter);
    vh_scan_close(found.input.scan);
    return status;
}
