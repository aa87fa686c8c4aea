/* Thresholds between the bins of a histogram. */
#include "filters/thresholds.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdlib.h>

double vh_threshold_between(const voxhom_histogram *histogram, int below, int above)
{
    const double middle = histogram->first + histogram->width * 0.5 * (below + 1 + above);
    if (histogram->whole && histogram->width == 1)
        return histogram->first + (below + 1 + above) / 2; /* NOLINT(bugprone-integer-division) */
    for (int digits = 1; digits < 17; digits++) {
        char text[32];
        (void)snprintf(text, sizeof text, "%.*g", digits, middle);
        const double rounded = strtod(text, NULL);
        if (fabs(rounded - middle) < 0.5 * histogram->width)
            return rounded;
    }
    return middle;
}

voxhom_status vh_match_fractions(const voxhom_histogram *histogram, int64_t below,
                                 const double *fractions, int count, double *thresholds,
                                 voxhom_error *error)
{
    const double total = (double)(histogram->total + below);
    double wanted = fractions[0] * total;
    int found = 0;
    for (int bin = 0, last = -1, rest = vh_occupied_bins(histogram); rest > 0 && found < count;
         bin++) {
        if (histogram->counts[bin] == 0)
            continue;
        /* Each label gets at least one of the values. */
        if (last >= 0 && ((double)below + (double)histogram->counts[bin] / 2 >= wanted ||
                          rest == count - found)) {
            thresholds[found++] = vh_threshold_between(histogram, last, bin);
            wanted += found < count ? fractions[found] * total : 0;
        }
        below += histogram->counts[bin];
        last = bin;
        rest--;
    }
    if (found < count)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the scan has too few different values for %d phases; check it, or give a "
                       "threshold",
                       count + 1);
    return VOXHOM_OK;
}
