#include "io/scan/formats/tiff/hyperstack.h"

#include <inttypes.h>

int64_t vh_image_number(const vh_metadata *metadata, const int64_t position[VH_AXES])
{
    int64_t number = 0;
    for (int i = VH_AXES - 1; i >= 0; i--)
        number = number * metadata->extent[metadata->order[i]] + position[metadata->order[i]];
    return number;
}

/* Writers that were not told what a stack's third axis is call it channels or frames. */
static vh_axis find_depth_axis(const vh_metadata *metadata, const vh_page *page,
                               const vh_stack_request *request)
{
    const int64_t *extent = metadata->extent;
    if (extent[VH_AXIS_Z] > 1 || request->is_in_series)
        return VH_AXIS_Z;
    if (extent[VH_AXIS_TIME] > 1)
        return request->options->time == VH_NOT_CHOSEN ? VH_AXIS_TIME : VH_AXIS_Z;
    const bool chooses_page =
        request->options->channel != VH_NOT_CHOSEN && page->layout.samples == 1;
    if (extent[VH_AXIS_CHANNEL] > 1 && !metadata->has_true_channels && !chooses_page)
        return VH_AXIS_CHANNEL;
    return VH_AXIS_Z;
}

voxhom_status vh_choose_volume(const vh_metadata *metadata, const vh_page *page,
                               const vh_stack_request *request, vh_volume_choice *choice,
                               voxhom_error *error)
{
    const int channel = request->options->channel, time = request->options->time;
    const int samples = page->layout.samples;
    const vh_axis depth = find_depth_axis(metadata, page, request);
    const int64_t pages = depth == VH_AXIS_CHANNEL ? 1 : metadata->extent[VH_AXIS_CHANNEL];
    const int64_t times = depth == VH_AXIS_TIME ? 1 : metadata->extent[VH_AXIS_TIME];
    /* Whether red, green and blue need a choice shows only in the pixels. */
    const bool has_channels =
        pages > 1 || (!page->layout.is_rgb && samples - page->traits.alpha_samples > 1);

    voxhom_status status = vh_check_choice(page->path, "channel", "--channel", channel,
                                           pages * samples, has_channels, error);
    if (status == VOXHOM_OK)
        status = vh_check_choice(page->path, "time point", "--time", time, times, times > 1, error);
    if (status != VOXHOM_OK)
        return status;
    if (depth != VH_AXIS_Z)
        VH_WARN(request->notes,
                "%s calls its %" PRId64 " images %s, but has no slices, so they are taken as "
                "slices; %s picks one alone",
                page->path, metadata->extent[depth],
                depth == VH_AXIS_TIME ? "time points" : "channels",
                depth == VH_AXIS_TIME ? "--time" : "--channel");

    int64_t position[VH_AXES] = {0};
    position[VH_AXIS_CHANNEL] = channel == VH_NOT_CHOSEN ? 0 : channel / samples;
    position[VH_AXIS_TIME] = time == VH_NOT_CHOSEN ? 0 : time;
    choice->first = vh_image_number(metadata, position);
    position[depth]++;
    choice->step = vh_image_number(metadata, position) - choice->first;
    choice->count = metadata->extent[depth];
    choice->sample = channel == VH_NOT_CHOSEN ? VH_NOT_CHOSEN : channel % samples;
    return VOXHOM_OK;
}
