/* BMP: rows of whole words, from the bottom unless the height is negative; blue first. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/picture.h"

#include <stdlib.h>
#include <string.h>

/* For a page's `compression`. */
enum {
    PLAIN = 0,
    RLE8 = 1,
    BIT_FIELDS = 3,
    FROM_TOP = 0x100
};

static int64_t pitch_of(const vh_layout *layout)
{
    return (layout->width * layout->samples * layout->bits + 31) / 32 * 4;
}

/* Pairs of a count and a value; after a count of 0, a command. Pixels that it skips stay 0. */
static bool expand(const uint8_t *in, const uint8_t *end, const vh_layout *layout, uint8_t *rows)
{
    for (int64_t x = 0, y = 0, pitch = pitch_of(layout); end - in >= 2;) {
        const int count = *in++, value = *in++, literal = count ? 0 : value > 2 ? value : 0;
        if (count == 0 && value == 1)
            return true;
        if (end - in < (count        ? 0
                        : value == 2 ? 2
                                     : literal + literal % 2) ||
            (count + literal > 0 && (y >= layout->height || x + count + literal > pitch)))
            return false;
        if (count > 0)
            memset(rows + y * pitch + x, value, (size_t)count);
        else if (literal > 0)
            memcpy(rows + y * pitch + x, in, (size_t)literal);
        else
            x = value ? x + *in++ : 0, y += value ? *in++ : 1;
        x += count + literal;
        in += literal + literal % 2;
    }
    return false;
}

static voxhom_status load_rows(vh_input *input, const vh_page *page, uint8_t *rows, size_t bytes,
                               voxhom_error *error)
{
    if ((page->traits.compression & ~FROM_TOP) != RLE8)
        return vh_input_read(input, page->offset, rows, bytes) == bytes
                   ? VOXHOM_OK
                   : vh_input_failure(input, 0, error);
    uint8_t *stored = malloc(input->size);
    if (!stored)
        return VH_SCAN_NO_MEMORY(error);
    const bool is_whole =
        expand(stored, stored + vh_input_read(input, page->offset, stored, input->size),
               &page->layout, rows);
    free(stored);
    return is_whole ? VOXHOM_OK : VH_CORRUPT(error, page->path, "its runs do not fit the picture");
}

static voxhom_status decode(const vh_page *page, vh_page_part part, void *values,
                            voxhom_error *error)
{
    const vh_layout *layout = &page->layout;
    const int64_t pitch = pitch_of(layout), height = layout->height;
    vh_input input;
    voxhom_status status = vh_input_open(&input, page->path, error);
    if (status)
        return status;
    uint8_t *rows = calloc((size_t)height, (size_t)pitch);
    status = rows ? load_rows(&input, page, rows, (size_t)(height * pitch), error)
                  : VH_SCAN_NO_MEMORY(error);
    for (int64_t y = 0; !status && layout->is_rgb && y < height; y++)
        for (uint8_t *pixel = rows + y * pitch;
             pixel < rows + y * pitch + layout->width * layout->samples; pixel += layout->samples) {
            const uint8_t blue = pixel[0];
            pixel[0] = pixel[2];
            pixel[2] = blue;
        }
    const bool from_top = page->traits.compression & FROM_TOP;
    if (!status)
        vh_page_take(page, part,
                     rows + (from_top ? part.first_row : height - 1 - part.first_row) * pitch,
                     from_top ? pitch : -pitch, values);
    free(rows);
    vh_input_close(&input);
    return status;
}

static int64_t number(const uint8_t *head, int offset, int bytes)
{
    const uint64_t value = vh_load_number(head + offset, bytes, false);
    return bytes == 4 ? (int32_t)value : (int64_t)value;
}

voxhom_status vh_read_bmp(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    vh_input input;
    uint8_t head[14 + 124 + 4 * 256] = {0};
    const voxhom_status status = vh_input_open(&input, path, error);
    if (status)
        return status;
    vh_input_read(&input, 0, head, sizeof head);
    vh_input_close(&input);
    const int64_t info = number(head, 14, 4);
    const bool is_old = info == 12; /* OS/2's, with short numbers */
    const int64_t height = is_old ? number(head, 20, 2) : number(head, 22, 4),
                  method = is_old ? PLAIN : number(head, 30, 4);
    const int bits = (int)number(head, is_old ? 24 : 28, 2), entry = is_old ? 3 : 4;
    if (info < 12 || info > 124 || input.size < 26 + (uint64_t)info - 12)
        return VH_CORRUPT(error, path, "it has no whole BMP header");
    if (!(method == PLAIN && (bits == 1 || bits == 4 || bits == 8 || bits == 24 || bits == 32)) &&
        !(method == RLE8 && bits == 8) &&
        !(method == BIT_FIELDS && bits == 32 && number(head, 54, 4) == 0xFF0000 &&
          number(head, 62, 4) == 0xFF))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is a rare kind of BMP, with %d bits and compression %d; save it as PNG",
                       path, bits, (int)method);
    vh_page page = {.path = path,
                    .layout = {number(head, 18, is_old ? 2 : 4), llabs(height),
                               bits > 8 ? bits / 8 : 1, bits > 8 ? 8 : bits, VH_UNSIGNED, bits > 8},
                    .decode = decode,
                    .offset = vh_load_number(head + 10, 4, false),
                    .traits = {.alpha_samples = bits == 32,
                               .compression = (uint16_t)(method | (height < 0 ? FROM_TOP : 0))}};
    const int64_t colours = ((int64_t)page.offset - 14 - info) / entry;
    if (bits <= 8)
        vh_take_palette(&page, head + 14 + info, colours < 1 << bits ? (int)colours : 1 << bits,
                        entry);
    if (method != RLE8 &&
        (double)page.offset + (double)pitch_of(&page.layout) * (double)page.layout.height >
            (double)input.size)
        return vh_input_failure(&input, 0, error);
    return vh_picture_stack(page, input.size, 128, request, stack, error);
}
