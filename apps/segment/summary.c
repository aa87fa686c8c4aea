/* Telling what a segmentation made. */
#include "apps/segment/segment.h"
#include "io/json.h"
#include "libcore/grid/specimen.h"

#include <inttypes.h>

void vh_print_segmented(vh_cli *cli, const vh_segmented *made)
{
    const voxhom_segmentation *result = made->result;
    vh_print_shape(cli, &made->header, made->input.voxel_size_source);
    if (vh_cli_given(cli, "crop"))
        vh_cli_print(cli, "cropped     --crop %s\n",
                     vh_format_box(result->crop_first, result->crop_end).text);
    if (result->settings->by == VOXHOM_BY_GREY) {
        vh_print_greys(cli, &made->header, &made->census);
        return;
    }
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
    return vh_json_join(
        vh_census_json(&made->header,
                       result->settings->by == VOXHOM_BY_GREY ? NULL : &made->census),
        json_pack("{sf sf ss? so so sI sI sI so}", "sharpened", result->sharpened, "flattened",
                  result->flattened, "voxel_size_source", made->input.voxel_size_source, "crop",
                  crop, "thresholds", vh_json_numbers(result->thresholds, result->threshold_count),
                  "nan_voxels", (json_int_t)result->nan_stored, "despeckled_voxels",
                  (json_int_t)result->despeckled_voxels, "despeckled_clusters",
                  (json_int_t)result->despeckled_clusters, "history",
                  vh_json_text(made->header.history)));
}
