#include "io/scan/stored/picture.h"

void vh_take_palette(vh_page *page, const uint8_t *entries, int count, int entry_bytes)
{
    const int last = (1 << page->layout.bits) - 1;
    bool rises = true, falls = true;
    uint32_t hash = 0;
    for (int i = 0; i < count; i++, entries += entry_bytes)
        for (int c = 0; c < 3; c++) {
            rises &= entries[c] == i * 255 / last;
            falls &= entries[c] == 255 - i * 255 / last;
            hash = hash * 31 + entries[c];
        }
    page->traits.is_min_white = falls;
    page->traits.has_palette = !rises && !falls;
    page->traits.palette_hash = page->traits.has_palette ? hash : 0;
}

voxhom_status vh_picture_stack(vh_page page, uint64_t size, double ratio,
                               const vh_stack_request *request, vh_stack *stack,
                               voxhom_error *error)
{
    voxhom_status status =
        vh_check_choice(page.path, "time point", "--time", request->options->time, 1, false, error);
    page.block_bytes = vh_page_bytes(&page) / 2 + 1;
    if (!status)
        status = vh_stack_fill(stack, &page, 1, request, error);
    if (!status &&
        (double)page.layout.width * (double)page.layout.height / 8 > ratio * (double)size)
        return VH_CORRUPT(error, page.path, "it has too few bytes for the size that it claims");
    return status;
}

voxhom_status vh_check_unchanged(const vh_page *page, const vh_layout *found, voxhom_error *error)
{
    if (vh_layouts_match(&page->layout, found))
        return VOXHOM_OK;
    return VH_SCAN_HAS_CHANGED(error, page->path);
}
