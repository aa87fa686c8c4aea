#include "io/scan/stack.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_SAMPLES = 1024
};

voxhom_status vh_check_choice(const char *path, const char *what, const char *option, int chosen,
                              int64_t count, bool is_needed, voxhom_error *error)
{
    if (chosen >= count && count == 1)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s %d: %s has only one %s; leave the option out",
                       option, chosen, path, what);
    if (chosen >= count || (chosen == VH_NOT_CHOSEN && is_needed))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has %" PRId64 " %ss; choose one with %s, from 0 to %" PRId64, path,
                       count, what, option, count - 1);
    return VOXHOM_OK;
}

voxhom_status vh_stack_fill(vh_stack *stack, const vh_page *first, int64_t count,
                            const vh_stack_request *request, voxhom_error *error)
{
    const vh_layout *layout = &first->layout;
    if (layout->width < 1 || layout->height < 1 || count < 1 || count > VH_MAX_PAGES ||
        layout->width > VH_MAX_SLICE_PIXELS / layout->height || layout->samples < 1 ||
        layout->samples > MOST_SAMPLES || (double)vh_page_bytes(first) * (double)count > 0x1p60)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s claims an absurd size, %" PRId64
                       " slices of %s; its header is corrupt: " VH_COPY_AGAIN,
                       first->path, count, vh_layout_describe(layout).text);
    const bool has_channels = !layout->is_rgb && layout->samples - first->traits.alpha_samples > 1;
    const voxhom_status status =
        vh_check_choice(first->path, "channel", "--channel", request->options->channel,
                        layout->samples, has_channels, error);
    if (status)
        return status;
    stack->sample = request->options->channel;
    stack->count = count;
    stack->slices = VH_NEW(request->arena, vh_page, count);
    for (int64_t z = 0; stack->slices && z < count; z++)
        stack->slices[z] = vh_page_after(first, z);
    return stack->slices ? VOXHOM_OK : VH_SCAN_NO_MEMORY(error);
}

void vh_stack_set_edges(vh_stack *stack, const double *edges, int count, const char *unit)
{
    for (int axis = 0; axis < count && axis < 3; axis++) {
        stack->edge[axis] = (vh_stated_length){fabs(edges[axis]), unit};
        stack->is_turned |= edges[axis] < 0;
    }
}

void vh_stack_close(vh_stack *stack)
{
    if (stack->close)
        stack->close(stack->state);
    stack->close = NULL;
}
