#include "filters/survey/classes.h"
#include "libcore/base/quantile.h"

enum {
    BINS = VH_SMALL_OTSU_BINS,
    RANGE_SAMPLES = 2048
};

bool vh_cut_into_classes(const float *values, int count, int classes, double *cuts)
{
    float some[RANGE_SAMPLES];
    for (int k = 0; k < RANGE_SAMPLES && count > 0; k++)
        some[k] = values[(uint64_t)k * UINT64_C(2654435761) % (uint64_t)count];
    const double low = count > 0 ? vh_quantile(some, RANGE_SAMPLES, 0.002) : 0,
                 high = count > 0 ? vh_quantile(some, RANGE_SAMPLES, 0.998) : 0;
    if (!(high > low))
        return false;
    int64_t counts[BINS] = {0};
    const voxhom_histogram histogram = {
        .bin_count = BINS, .first = low, .width = (high - low) / (BINS - 1), .counts = counts};
    for (int i = 0; i < count; i++)
        if (values[i] >= low && values[i] <= high)
            counts[(int)((values[i] - low) / histogram.width)]++;
    return vh_small_otsu(&histogram, classes, cuts);
}
