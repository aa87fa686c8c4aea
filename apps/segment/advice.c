#include "apps/segment/advice.h"
#include "filters/histogram.h"
#include "filters/otsu.h"
#include "libcore/base/status.h"

/* In the middle slice; the lowest and the highest value may be a mask's. */
static voxhom_status look_for_patches(voxhom_segmenter *segmenter, vh_arena *arena, bool *found,
                                      voxhom_error *error)
{
    const voxhom_segmentation *result = &segmenter->result;
    const int64_t area = result->size[0] * result->size[1];
    double *stored = VH_NEW(arena, double, area), *values = VH_NEW(arena, double, area);
    const voxhom_status status =
        arena->failed ? VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for a slice; crop it")
                      : voxhom_segmenter_values(segmenter, result->size[2] / 2, 1, stored, error);
    if (status)
        return status;
    vh_to_doubles(result->value_type, stored, area, values);
    int64_t pairs = 0, equal = 0;
    for (int64_t i = 1; i < area; i++) {
        const bool counts =
            values[i] > result->histogram->min && values[i] < result->histogram->max;
        pairs += counts;
        equal += counts && values[i] == values[i - 1];
    }
    *found = (double)equal > 0.6 * (double)pairs;
    return VOXHOM_OK;
}

voxhom_status vh_advise(voxhom_segmenter *segmenter, vh_arena *arena, vh_advice *advice,
                        voxhom_error *error)
{
    const voxhom_histogram *histogram = segmenter->result.histogram;
    const int64_t *size = segmenter->result.size;
    *advice = (vh_advice){.census = vh_census_create(arena)};
    if (arena->failed)
        return VH_NO_MEMORY(error, "the list of phases");
    advice->could_be_labels = histogram->total == size[0] * size[1] * size[2] &&
                              vh_census_of_histogram(histogram, &advice->census);
    voxhom_status status = VOXHOM_OK;
    if (advice->could_be_labels && advice->census.count > VOXHOM_MAX_PHASES)
        status = look_for_patches(segmenter, arena, &advice->looks_like_grains, error);
    const int values = vh_occupied_bins(histogram), phases = values <= VH_FEW_LABELS ? values : 2;
    if (status || phases < 2)
        return status;
    status = vh_otsu(histogram, phases, advice->thresholds, error);
    advice->threshold_count = status ? 0 : phases - 1;
    return status;
}
