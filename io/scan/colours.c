#include "io/scan/colours.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int most;
    bool is_grey, has_too_many;
    vh_colour_table table;
} census;

static voxhom_status read_rgb(const vh_page *page, int64_t first_row, int64_t rows,
                              uint8_t **pixels, voxhom_error *error)
{
    *pixels =
        malloc((size_t)(rows * page->layout.width) * 3 * vh_layout_value_bytes(&page->layout));
    if (!*pixels)
        return VH_SCAN_NO_MEMORY(error);
    return vh_page_read(page, (vh_page_part){first_row, rows, 0, 3}, *pixels, error);
}

static uint64_t colour_at(const void *pixels, size_t value_bytes, int64_t pixel)
{
    uint64_t colour = 0;
    for (int64_t i = 3 * pixel; i < 3 * pixel + 3; i++)
        colour = colour << 16 |
                 (value_bytes == 1 ? ((const uint8_t *)pixels)[i] : ((const uint16_t *)pixels)[i]);
    return colour;
}

/* The first entry that is not below the colour. */
static int find_place(const vh_colour_table *table, uint64_t colour)
{
    int low = 0;
    for (int high = table->count; low < high;) {
        const int middle = (low + high) / 2;
        if (table->colours[middle] < colour)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void count_colour(census *c, uint64_t colour)
{
    vh_colour_table *table = &c->table;
    const int place = find_place(table, colour);
    if (place < table->count && table->colours[place] == colour)
        return;
    c->has_too_many |= table->count == c->most;
    if (c->has_too_many)
        return;
    memmove(table->colours + place + 1, table->colours + place,
            (size_t)(table->count++ - place) * sizeof colour);
    table->colours[place] = colour;
}

static bool is_all_grey(const uint8_t *pixels, size_t value_bytes, int64_t count)
{
    unsigned difference = 0;
    for (const uint8_t *pixel = pixels; count-- > 0; pixel += 3 * value_bytes)
        for (size_t i = 0; i < 2 * value_bytes; i++)
            difference |= pixel[i] ^ pixel[i + value_bytes];
    return difference == 0;
}

static voxhom_status survey_slice(const vh_page *page, census *c, voxhom_error *error)
{
    const size_t value_bytes = vh_layout_value_bytes(&page->layout);
    const int64_t count = page->layout.width * page->layout.height;
    uint8_t *pixels = NULL;
    const voxhom_status status = read_rgb(page, 0, page->layout.height, &pixels, error);
    if (status == VOXHOM_OK) {
        c->is_grey = c->is_grey && is_all_grey(pixels, value_bytes, count);
        c->has_too_many |= value_bytes > 2;
        uint64_t previous = UINT64_MAX;
        for (int64_t i = 0; i < count && !c->has_too_many; i++) {
            const uint64_t colour = colour_at(pixels, value_bytes, i);
            if (colour != previous)
                count_colour(c, colour);
            previous = colour;
        }
    }
    free(pixels);
    return status;
}

static void merge(census *total, const census *part)
{
    total->is_grey &= part->is_grey;
    total->has_too_many |= part->has_too_many;
    for (int i = 0; i < part->table.count; i++)
        count_colour(total, part->table.colours[i]);
}

static voxhom_status survey(const vh_stack *stack, census *total, voxhom_error *error)
{
    voxhom_status status = VOXHOM_OK;
#pragma omp parallel for schedule(dynamic)
    for (int64_t z = 0; z < stack->count; z++) {
        census part;
        bool is_settled;
#pragma omp critical(voxhom_colours)
        {
            part = *total;
            is_settled = status != VOXHOM_OK || (!part.is_grey && part.has_too_many);
        }
        if (is_settled)
            continue;
        voxhom_error cause;
        const voxhom_status outcome = survey_slice(&stack->slices[z], &part, &cause);
#pragma omp critical(voxhom_colours)
        {
            merge(total, &part);
            if (outcome != VOXHOM_OK && status == VOXHOM_OK)
                status = VH_FAIL(error, outcome, "%s", cause.message);
        }
    }
    return status;
}

static void note_mapping(const vh_colour_table *table, vh_notes *notes)
{
    const char *mapping = "";
    for (int i = 0; i < table->count; i++) {
        const uint64_t colour = table->colours[i];
        mapping =
            vh_arena_printf(notes->arena, "%s%s%d = RGB(%d, %d, %d)", mapping, i ? ", " : "", i,
                            (int)(colour >> 32), (uint16_t)(colour >> 16), (uint16_t)colour);
    }
    VH_NOTE(notes, "the scan's colours are read as labels: %s", mapping);
}

voxhom_status vh_survey_colours(const vh_stack *stack, int most, vh_colour_table *table,
                                vh_notes *notes, voxhom_error *error)
{
    census total = {.most = most, .is_grey = true};
    const voxhom_status status = survey(stack, &total, error);
    if (status != VOXHOM_OK)
        return status;
    if (total.is_grey) {
        table->count = 0;
        VH_NOTE(notes, "the scan is grey stored as RGB, and is read as grey");
        return VOXHOM_OK;
    }
    if (total.has_too_many)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is in true colour, neither grey nor up to %d label colours; choose red, "
                       "green or blue with --channel 0, 1 or 2%s",
                       stack->slices->path, most,
                       most < VOXHOM_MAX_PHASES ? ", or allow 256 with voxhom-tiff2grid --labels"
                                                : "");
    *table = total.table;
    note_mapping(table, notes);
    return VOXHOM_OK;
}

voxhom_status vh_read_colour_labels(const vh_colour_table *table, const vh_page *page,
                                    int64_t first_row, int64_t rows, uint8_t *labels,
                                    voxhom_error *error)
{
    const size_t value_bytes = vh_layout_value_bytes(&page->layout);
    uint8_t *pixels = NULL;
    voxhom_status status = read_rgb(page, first_row, rows, &pixels, error);
    int label = 0;
    for (int64_t i = 0; i < rows * page->layout.width && status == VOXHOM_OK; i++) {
        const uint64_t colour = colour_at(pixels, value_bytes, i);
        if (colour != table->colours[label])
            label = find_place(table, colour) % table->count;
        if (colour != table->colours[label])
            status = VH_SCAN_HAS_CHANGED(error, page->path);
        labels[i] = (uint8_t)label;
    }
    free(pixels);
    return status;
}
