#include "io/scan/page.h"

#include "io/scan/input.h"
#include "io/scan/notes.h"

#include <stdlib.h>

static uint64_t row_bytes(const vh_layout *layout)
{
    return vh_layout_row_bytes(layout, layout->width * layout->samples);
}

uint64_t vh_page_bytes(const vh_page *page)
{
    return row_bytes(&page->layout) * (uint64_t)page->layout.height;
}

vh_page vh_page_after(const vh_page *page, int64_t steps)
{
    vh_page later = *page;
    later.number += steps;
    later.offset += (uint64_t)steps * vh_page_bytes(page);
    return later;
}

void vh_page_take(const vh_page *page, vh_page_part part, const uint8_t *stored, int64_t pitch,
                  void *values)
{
    const vh_layout *layout = &page->layout;
    for (int64_t y = 0; y < part.rows; y++)
        for (int s = 0; s < part.samples; s++)
            vh_unpack(layout, page->is_big_endian, stored + y * pitch,
                      (vh_stride){part.first_sample + s, layout->samples}, layout->width, values,
                      (vh_stride){y * layout->width * part.samples + s, part.samples});
}

static voxhom_status read_rows(vh_input *input, const vh_page *page, int64_t first, int64_t rows,
                               void *stored, voxhom_error *error)
{
    const uint64_t row = row_bytes(&page->layout);
    const size_t bytes = (size_t)rows * row;
    if (vh_input_read(input, page->offset + (uint64_t)first * row, stored, bytes) == bytes)
        return VOXHOM_OK;
    return vh_input_failure(input, page->number, error);
}

static voxhom_status read_and_unpack(vh_input *input, const vh_page *page, vh_page_part part,
                                     void *values, voxhom_error *error)
{
    const vh_layout *layout = &page->layout;
    const uint64_t row = row_bytes(layout);
    uint8_t *stored = malloc((size_t)part.rows * row);
    if (!stored)
        return VH_SCAN_NO_MEMORY(error);
    const voxhom_status status = read_rows(input, page, part.first_row, part.rows, stored, error);
    if (!status)
        vh_page_take(page, part, stored, (int64_t)row, values);
    free(stored);
    return status;
}

static voxhom_status read_plain(vh_input *input, const vh_page *page, vh_page_part part,
                                void *values, voxhom_error *error)
{
    const vh_layout *layout = &page->layout;
    const size_t value_bytes = vh_layout_value_bytes(layout);
    if (part.samples != layout->samples || (size_t)layout->bits != 8 * value_bytes)
        return read_and_unpack(input, page, part, values, error);

    const voxhom_status status = read_rows(input, page, part.first_row, part.rows, values, error);
    if (status == VOXHOM_OK && page->is_big_endian != VH_HOST_IS_BIG_ENDIAN)
        vh_swap_bytes(values, value_bytes, part.rows * layout->width * part.samples);
    return status;
}

voxhom_status vh_page_read(const vh_page *page, vh_page_part part, void *values,
                           voxhom_error *error)
{
    if (page->decode)
        return page->decode(page, part, values, error);
    vh_input input;
    voxhom_status status = vh_input_open(&input, page->path, error);
    if (status != VOXHOM_OK)
        return status;
    status = read_plain(&input, page, part, values, error);
    vh_input_close(&input);
    return status;
}
