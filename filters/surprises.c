#include "filters/surprises.h"

#include <inttypes.h>

void vh_warn_of_surprises(const voxhom_filter_options *options, const voxhom_segmentation *result,
                          const int64_t *voxels, vh_warnings *warnings)
{
    if (result->nan_stored > 0 && result->nan_filtered == result->nan_stored)
        vh_warn(warnings, "NaN lies below every threshold, and %" PRId64 " voxels are NaN",
                result->nan_stored);
    else if (result->nan_stored > 0 || result->nan_filtered > 0)
        vh_warn(warnings,
                "NaN lies below every threshold, and %" PRId64 " voxels are NaN in the scan, "
                "%" PRId64 " after the filters",
                result->nan_stored, result->nan_filtered);

    const int64_t total = result->size[0] * result->size[1] * result->size[2];
    bool lacks_label = false;
    for (int label = 0; result->threshold_count > 0 && label <= result->threshold_count; label++) {
        if (voxels[label] == 0 && !lacks_label)
            vh_warn(warnings,
                    "no voxel has the label %d; check --threshold against the scan's histogram",
                    label);
        lacks_label |= voxels[label] == 0;
        if (options->by == VOXHOM_BY_OTSU && voxels[label] > 0 && voxels[label] < total / 10000)
            vh_warn(warnings,
                    "Otsu's method gave the label %d only %" PRId64 " of %" PRId64
                    " voxels; stray values may have misled it, so look at the labels, or give "
                    "--threshold a number",
                    label, voxels[label], total);
    }
}
