#include "apps/segment/advice.h"
#include "filters/histogram.h"
#include "filters/otsu.h"

voxhom_status vh_advise(const voxhom_segmentation *result, vh_advice *advice, voxhom_error *error)
{
    const voxhom_histogram *histogram = result->histogram;
    const int64_t *size = result->size;
    *advice = (vh_advice){0};
    advice->could_be_labels = histogram->total == size[0] * size[1] * size[2] &&
                              vh_census_of_histogram(histogram, &advice->census);
    const int values = vh_occupied_bins(histogram), phases = values <= VH_FEW_LABELS ? values : 2;
    if (phases < 2)
        return VOXHOM_OK;
    const voxhom_status status = vh_otsu(histogram, phases, advice->thresholds, error);
    advice->threshold_count = status ? 0 : phases - 1;
    return status;
}
