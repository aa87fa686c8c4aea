#include "io/scan/description.h"

#include "io/scan/voxel_size.h"

static void note_traits(const vh_stack *stack, vh_notes *notes)
{
    const vh_page *first = stack->slices;
    const vh_page_traits *traits = &first->traits;
    if (traits->is_min_white)
        VH_NOTE(notes,
                "the scan is min-is-white, so viewers show 0 as white; its stored values are "
                "used, not inverted");
    if (traits->has_palette)
        VH_NOTE(notes, "the scan has a palette; its stored indices are used, not the colours");
    if (traits->is_turned)
        VH_NOTE(notes, "the scan's orientation tag is not applied; x is the stored column and y "
                       "the stored row");
    if (traits->alpha_samples && stack->sample == VH_NOT_CHOSEN)
        VH_NOTE(notes, "the scan's alpha channel is ignored");
    if (stack->is_turned)
        VH_NOTE(notes, "the scan's direction matrix is not applied; x, y and z are the axes as "
                       "they are stored");
    if (stack->is_rescaled)
        VH_NOTE(notes, "viewers such as ImageJ show this scan's values calibrated, or as signed; "
                       "the stored ones are used, so thresholds differ from theirs");
    if (traits->is_lossy)
        VH_NOTE(notes, "JPEG compression has altered the scan's values, most of all at edges");
    if (first->layout.bits == 24 && first->layout.kind != VH_FLOAT && !first->is_big_endian)
        VH_WARN(notes, "writers disagree on the byte order of 24-bit integers, which are read with "
                       "the low byte first; check the values with --preview");
    for (const vh_page *page = first; page < first + stack->count; page++)
        if (page->traits.is_min_white != traits->is_min_white ||
            page->traits.palette_hash != traits->palette_hash) {
            VH_WARN(notes,
                    "slice %td (%s) has another palette or polarity than slice 0, so one stored "
                    "value may stand for different phases",
                    page - first, page->path);
            break;
        }
}

static void list_files(const vh_stack *stack, vh_arena *arena, vh_scan_info *info)
{
    const char **files = VH_NEW(arena, const char *, stack->count + 1);
    size_t count = 0;
    for (int64_t z = 0; files && z < stack->count; z++)
        if (z == 0 || stack->slices[z].path != stack->slices[z - 1].path)
            files[count++] = stack->slices[z].path;
    info->format =
        count > 1 ? vh_arena_printf(arena, "%zu files of %s", count, stack->format) : stack->format;
    if (files && stack->header)
        files[count++] = stack->header;
    info->files = files;
    info->file_count = count;
}

/* A block both as stored and as decoded, and the slice with all its samples. */
static uint64_t scratch_bytes(const vh_stack *stack)
{
    const vh_layout *layout = &stack->slices->layout;
    const size_t value_bytes = vh_layout_value_bytes(layout);
    uint64_t block = 0;
    for (int64_t z = 0; z < stack->count; z++)
        if (stack->slices[z].decode && stack->slices[z].block_bytes > block)
            block = stack->slices[z].block_bytes;
    const bool is_direct = layout->samples == 1 && (size_t)layout->bits == 8 * value_bytes;
    const uint64_t slice =
        (uint64_t)(layout->width * layout->height * layout->samples) * value_bytes;
    return 2 * block + (is_direct ? 0 : 2 * slice);
}

void vh_describe_stack(const vh_stack *stack, bool is_labels, const vh_scan_options *options,
                       vh_notes *notes, vh_scan_info *info)
{
    vh_arena *arena = notes->arena;
    vh_layout layout = stack->slices->layout;
    if (is_labels) {
        layout.kind = VH_UNSIGNED;
        layout.bits = 8;
    }
    const size_t value_bytes = vh_layout_value_bytes(&layout);
    *info = (vh_scan_info){
        .size = {layout.width, stack->rows ? stack->rows : layout.height, stack->count},
        .type = vh_layout_type(&layout),
        .type_name =
            vh_arena_printf(arena, "%s%zu", vh_number_kind_name(layout.kind), 8 * value_bytes),
        .value_bytes = value_bytes,
        .bits = layout.bits,
        .is_labels = is_labels,
        .voxel_size = {1, 1, 1},
        .scratch_bytes = scratch_bytes(stack),
        .held_bytes = stack->held_bytes,
        .better_raw = stack->better_raw};
    list_files(stack, arena, info);
    note_traits(stack, notes);
    vh_stated_length edge[3] = {stack->edge[0], stack->edge[1], stack->edge[2]};
    if (stack->count == 1 && edge[2].value == 0)
        edge[2] = edge[0];
    if (vh_stated_voxel_size(edge, options->has_voxel_size ? NULL : notes, info->voxel_size))
        info->voxel_size_source = stack->source;
    info->in_micrometres = info->voxel_size_source && edge[0].unit;
    info->notes = notes->items;
    info->note_count = notes->count;
}
