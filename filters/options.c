#include "filters/options.h"
#include "filters/syntax.h"
#include "libcore/base/status.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    MAX_MEDIAN = 16, /* the cube's voxels can be counted in 16 bits */
    MAX_SIGMA = 1000,
    MAX_SHARPEN = 6,
    MAX_THREADS = 4096
};

static voxhom_status check_fractions(const double *fractions, int count, voxhom_error *error)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += fractions[i] > 0 ? fractions[i] : 1;
    if (!(sum < 1))
        return VH_REFUSE(
            "fractions lie above 0, and together below 1; for a porosity of 21 %% give "
            "--threshold fraction:0.21");
    return VOXHOM_OK;
}

static voxhom_status check_thresholds(const voxhom_filter_options *options, voxhom_error *error)
{
    const double *thresholds = options->thresholds;
    const int count = options->threshold_count;
    if (options->by != VOXHOM_BY_THRESHOLDS && options->by != VOXHOM_BY_FRACTIONS)
        return count == 0 ? VOXHOM_OK
                          : VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                                    "thresholds are given but not used; set `by` to "
                                    "VOXHOM_BY_THRESHOLDS");
    if (!thresholds || count < 1 || count >= VOXHOM_MAX_PHASES)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give from 1 to %d thresholds",
                       VOXHOM_MAX_PHASES - 1);
    if (options->by == VOXHOM_BY_FRACTIONS)
        return check_fractions(thresholds, count, error);
    for (int i = 0; i < count; i++) {
        if (!isfinite(thresholds[i]))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a threshold is %g; give finite numbers",
                           thresholds[i]);
        if (i > 0 && thresholds[i] <= thresholds[i - 1])
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "the threshold %.15g follows %.15g; give them in ascending order, each "
                           "once",
                           thresholds[i], thresholds[i - 1]);
    }
    return VOXHOM_OK;
}

static voxhom_status check_range(const char *name, double value, double least, double most,
                                 voxhom_error *error)
{
    if (value >= least && value <= most)
        return VOXHOM_OK;
    if (isinf(most))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "%s is %g; give %g or more", name, value, least);
    return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "%s is %g; give from %g to %g", name, value, least,
                   most);
}

voxhom_status vh_check_filter_options(const voxhom_filter_options *options, voxhom_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t first = options->crop_first[axis], end = options->crop_end[axis];
        if (first < 0 || (end != 0 && end <= first))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "the crop %" PRId64 ":%" PRId64 " along %c is empty or negative; count "
                           "from 0, and end one past the last voxel",
                           first, end, "xyz"[axis]);
    }
    if (check_range("the kind of segmentation", options->by, 0, VOXHOM_BY_GREY, error) ||
        check_range("the spelling", options->spelling, 0, VOXHOM_SPELL_PARAVIEW, error) ||
        check_range("the bin size", options->bin, 0, INFINITY, error) ||
        check_range("the median's radius", options->median, 0, MAX_MEDIAN, error) ||
        check_range("the Gauss filter's sigma", options->gauss, 0, MAX_SIGMA, error) ||
        (options->sharpen != VOXHOM_SHARPEN_AUTO &&
         check_range("the blur to undo", options->sharpen, 0, MAX_SHARPEN, error)) ||
        check_range("the size to despeckle", (double)options->despeckle, 0, INFINITY, error) ||
        check_range("the number of threads", options->threads, 0, MAX_THREADS, error) ||
        (options->otsu_phases && check_range("the number of phases for Otsu's method",
                                             options->otsu_phases, 2, VOXHOM_MAX_PHASES, error)))
        return VOXHOM_BAD_ARGUMENT;
    if (options->gauss > 0 && vh_are_labels(options))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the Gauss filter gives grey values, not labels; give a threshold, or "
                       "smooth labels with the median");
    if (options->despeckle > 1 && options->by == VOXHOM_BY_GREY)
        return VH_REFUSE("--despeckle needs labels, and --grey keeps grey values; use --median");
    return check_thresholds(options, error);
}

static voxhom_status blame(const char *option, const char *text, voxhom_status status,
                           voxhom_error *error)
{
    if (!status || !error)
        return status;
    const voxhom_error cause = *error;
    return VH_FAIL(error, status, "%s is '%s': %s", option, text, cause.message);
}

voxhom_status vh_adopt_filter_options(const voxhom_filter_options *given,
                                      voxhom_filter_options *options,
                                      double thresholds[VOXHOM_MAX_PHASES - 1], voxhom_error *error)
{
    const size_t first_release = offsetof(voxhom_filter_options, progress_context) + sizeof(void *);
    *options = (voxhom_filter_options)VOXHOM_FILTER_OPTIONS_INIT;
    if (given && (given->struct_size < first_release || given->struct_size > sizeof *options))
        return VH_REFUSE("the options' struct_size is not one that this library knows; start from "
                         "VOXHOM_FILTER_OPTIONS_INIT, or update the library");
    if (given)
        memcpy(options, given, given->struct_size);
    const char *crop = options->crop, *threshold = options->threshold;
    options->struct_size = sizeof *options;
    options->crop = options->threshold = NULL;
    voxhom_status status =
        crop ? blame("--crop", crop, vh_parse_crop(crop, options, error), error) : VOXHOM_OK;
    if (!status && threshold)
        status = blame("--threshold", threshold,
                       vh_parse_thresholds(threshold, options, thresholds, error), error);
    if (!status)
        status = vh_check_filter_options(options, error);
    for (int i = 0; !status && i < options->threshold_count; i++)
        thresholds[i] = options->thresholds[i];
    options->thresholds = thresholds;
    return status;
}
