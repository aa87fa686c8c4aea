/* Telling what a segmentation made. */
#include "apps/segment/segment.h"
#include "io/json.h"

#include <inttypes.h>

vh_thresholds_text vh_format_thresholds(const double *thresholds, int count)
{
    vh_thresholds_text list = {""};
    for (int i = 0, used = 0; i < count; i++)
        used += snprintf(list.text + used, sizeof list.text - (size_t)used, "%s%s", i ? "," : "",
                         vh_format_number(thresholds[i]).text);
    return list;
}

void vh_print_segmented(vh_cli *cli, const vh_segmented *made)
{
    const voxhom_segmentation *result = made->result;
    const int64_t *first = result->crop_first, *end = result->crop_end;
    vh_print_shape(cli, &made->header, made->input.voxel_size_source);
    if (vh_cli_given(cli, "crop"))
        vh_cli_print(cli,
                     "cropped     --crop %" PRId64 ":%" PRId64 ",%" PRId64 ":%" PRId64 ",%" PRId64
                     ":%" PRId64 "\n",
                     first[0], end[0], first[1], end[1], first[2], end[2]);
    if (result->threshold_count > 0)
        vh_cli_print(cli, "segmented   --threshold %s\n",
                     vh_format_thresholds(result->thresholds, result->threshold_count).text);
    else
        vh_cli_print(cli, "segmented   already: %s\n",
                     made->input.info->is_labels ? "each colour is a label"
                                                 : "the stored values are the labels");
    if (vh_cli_given(cli, "despeckle"))
        vh_cli_print(cli, "despeckled  %" PRId64 " voxels in %" PRId64 " clusters\n",
                     result->despeckled_voxels, result->despeckled_clusters);
    vh_print_census(cli, &made->census, result->thresholds, result->threshold_count);
}

json_t *vh_segmented_json(const vh_segmented *made)
{
    const voxhom_segmentation *result = made->result;
    json_t *crop = json_array();
    for (int axis = 0; axis < 3; axis++)
        crop = vh_json_append(crop, json_pack("[II]", (json_int_t)result->crop_first[axis],
                                              (json_int_t)result->crop_end[axis]));
    return vh_json_join(vh_census_json(&made->header, &made->census),
                        json_pack("{ss? so so sI sI sI so}", "voxel_size_source",
                                  made->input.voxel_size_source, "crop", crop, "thresholds",
                                  vh_json_numbers(result->thresholds, result->threshold_count),
                                  "nan_voxels", (json_int_t)result->nan_stored, "despeckled_voxels",
                                  (json_int_t)result->despeckled_voxels, "despeckled_clusters",
                                  (json_int_t)result->despeckled_clusters, "history",
                                  vh_json_text(made->header.history)));
}
