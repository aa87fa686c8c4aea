#include "filters/options.h"
#include "apps/segment/request.h"
#include "filters/syntax.h"
#include "libcore/base/status.h"

#include <string.h>

static voxhom_status take_crop(const char *text, void *place, voxhom_error *error)
{
    voxhom_filter_options *filter = place;
    for (int axis = 0; axis < 3; axis++)
        if ((filter->crop_first[axis] || filter->crop_end[axis]) && strchr(text, ':'))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a box was given already; give only one");
    return vh_parse_crop(text, filter, error);
}

static voxhom_status take_sharpen(const char *text, void *place, voxhom_error *error)
{
    *(double *)place = VOXHOM_SHARPEN_AUTO;
    if (vh_span_is(vh_span_of(text), "auto") ||
        (!vh_take_number(text, place, NULL) && *(double *)place >= 0))
        return VOXHOM_OK;
    return VH_REFUSE("give auto, or the blur as a sigma in voxels, such as 0.8");
}

static voxhom_status take_thresholds(const char *text, void *place, voxhom_error *error)
{
    vh_segment_request *request = place;
    return vh_parse_thresholds(text, &request->filter, request->thresholds, error);
}

#define AT(member) offsetof(vh_segment_request, member)

const vh_option vh_crop_options[] = {
    {"crop", 0, "BOX...",
     "X0:X1,Y0:Y1,Z0:Z1 in voxels, counted from 0 and excluding the ends; a missing bound is the "
     "edge. auto: the largest box inside the specimen. cylinder: the largest box inside a round "
     "field of view. Either may follow a box",
     take_crop, AT(filter)},
    {0}};

const vh_option vh_filter_options[] = {
    {"bin", 0, "N",
     "Blocks of N x N x N voxels become one: the mean of grey values, the commonest of labels",
     vh_take_int_from_1, AT(filter.bin)},
    {"flatten", 0, NULL, "Even out slow changes of brightness, such as beam hardening",
     vh_take_flag, AT(filter.flatten)},
    {"median", 0, "R", "Median of the cube of side 2R+1: removes noise and keeps edges",
     vh_take_int_from_0, AT(filter.median)},
    {"gauss", 0, "SIGMA", "Gaussian blur, in voxels", vh_take_number, AT(filter.gauss)},
    {"sharpen", 0, "auto|SIGMA",
     "Undo the scanner's blur, which closes narrow throats; auto measures it", take_sharpen,
     AT(filter.sharpen)},
    {"threshold", 0, "T[,T2]",
     "Values below T get label 0, those from T on label 1, and so on. otsu, or otsu:N for N "
     "phases, finds the thresholds by Otsu's method. fraction:F gives label 0 the volume fraction "
     "F, such as a measured porosity",
     take_thresholds, 0},
    {"labels", 0, NULL, "The values are the labels; implied by up to 16 different whole numbers",
     vh_take_flag, AT(scan.labels)},
    {"grey", 0, NULL, "No threshold: keep the grey values, for --k-map", vh_take_flag, AT(grey)},
    {"despeckle", 0, "N", "Clusters of fewer than N voxels take the label that surrounds them most",
     vh_take_index, AT(filter.despeckle)},
    {0}};

const vh_option vh_preview_options[] = {
    {"preview", 0, "FILE.png",
     "Draw the three middle slices, grey beside segmented, and the histogram with its thresholds",
     vh_take_text, AT(preview)},
    {0}};

voxhom_status vh_segment_check(const vh_segment_request *request, voxhom_error *error)
{
    const bool has_thresholds = request->filter.by != VOXHOM_BY_FEW_LABELS;
    if (has_thresholds && request->scan.labels)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "--threshold and --labels are two ways to get labels; give one of them");
    if (request->grey && (has_thresholds || request->scan.labels))
        return VH_REFUSE("--grey keeps the grey values, and %s makes labels; give one of them",
                         has_thresholds ? "--threshold" : "--labels");
    if (!has_thresholds && !request->grey && request->filter.gauss > 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "--gauss gives grey values, not labels; add --threshold, or smooth labels "
                       "with --median");
    const voxhom_status status = vh_scan_check_options(&request->scan, error);
    voxhom_filter_options filter = request->filter;
    filter.by = request->grey ? VOXHOM_BY_GREY : filter.by;
    return status ? status : vh_check_filter_options(&filter, error);
}

const char *vh_segment_option_given(const vh_cli *cli)
{
    const vh_option *const tables[] = {vh_reading_options, vh_crop_options, vh_filter_options,
                                       vh_preview_options, NULL};
    for (int i = 0; tables[i]; i++)
        for (const vh_option *option = tables[i]; option->name; option++)
            if (vh_cli_given(cli, option->name))
                return option->name;
    return NULL;
}
