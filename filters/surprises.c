#include "filters/surprises.h"

#include <inttypes.h>
#include <math.h>

/* Drift is worth a warning above both. */
#define LEAST_DRIFT 0.18 /* of the contrast */
#define LEAST_MOVED 0.01 /* of the voxels */

static void warn_of_air(voxhom_segmenter *segmenter, const vh_specimen *specimen)
{
    voxhom_segmentation *result = &segmenter->result;
    for (int axis = 0; axis < 3; axis++) {
        result->specimen_first[axis] = result->crop_first[axis] + specimen->first[axis];
        result->specimen_end[axis] = result->crop_first[axis] + specimen->end[axis];
    }
    vh_warn(
        &segmenter->warnings,
        "the specimen does not seem to fill the scan: %.0f %% of it is featureless, as air or a "
        "holder is, and would count as part of the sample; use --crop %s, or --crop auto",
        100 * specimen->outside, vh_format_box(result->specimen_first, result->specimen_end).text);
}

void vh_warn_of_scan(voxhom_segmenter *segmenter)
{
    const voxhom_filter_options *options = &segmenter->options;
    vh_specimen specimen = {0};
    vh_drift drift = {0};
    const bool has_room =
        (options->crop_auto || vh_find_specimen(&segmenter->thumbnail, &specimen)) &&
        (specimen.is_alarming || options->flatten || vh_are_labels(options) ||
         vh_fit_drift(&segmenter->thumbnail, vh_phase_count(options), true, &drift));
    segmenter->thumbnail.values = NULL;
    segmenter->arena.failed |= !has_room;
    segmenter->result.needs_flattening = drift.range > LEAST_DRIFT && drift.moved > LEAST_MOVED;
    if (specimen.is_alarming)
        warn_of_air(segmenter, &specimen);
    if (segmenter->result.needs_flattening)
        vh_warn(
            &segmenter->warnings,
            "the brightness drifts across the scan by %.0f %% of the contrast, which puts about "
            "%.0f %% of the voxels into the wrong phase; add --flatten",
            100 * drift.range, 100 * drift.moved);
    segmenter->result.warning_count = segmenter->warnings.count;
}

void vh_warn_of_labels(voxhom_segmenter *segmenter, const int64_t *voxels)
{
    const voxhom_filter_options *options = &segmenter->options;
    voxhom_segmentation *result = &segmenter->result;
    vh_warnings *warnings = &segmenter->warnings;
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
        const double share = (double)voxels[label] / (double)total;
        if (options->by == VOXHOM_BY_FRACTIONS && label < result->threshold_count &&
            fabs(share - segmenter->given[label]) > 0.005)
            vh_warn(warnings,
                    "label %d has the fraction %.3f, not %g: the scan has too few grey values "
                    "there, or despeckling moved it; smooth it a little, as with --gauss 0.5",
                    label, share, segmenter->given[label]);
    }
    result->warning_count = warnings->count;
}
