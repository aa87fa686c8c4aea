#include "io/scan/formats/tiff/directory.h"
#include "io/scan/formats/tiff/entries.h"
#include "io/scan/formats/tiff/pages.h"
#include "io/scan/formats/tiff/predictor.h"
#include "io/scan/stored/picture.h"

#include <libdeflate.h>
#include <stdlib.h>

/* What is left to do once a block has been inflated. */
typedef enum {
    ASK_LIBTIFF, /* for the other compressions too */
    ADD_DIFFERENCES,
    NOTHING_LEFT /* but the byte order, which is still the file's */
} deflate_rest;

typedef struct {
    vh_tiff_handle handle;
    vh_layout layout;
    vh_tiff_blocks blocks;
    vh_page_part part;
    void *values;
    uint8_t *block; /* the one that was decoded last */
    size_t block_bytes;
    struct libdeflate_decompressor *inflater; /* for Deflate only */
    deflate_rest rest;
    int left_predictor; /* that libtiff does not undo for this compression; or 0 */
} decoder;

/* libtiff stops inflating when the block is full, so it never reaches the checksum of a damaged
 * stream that has grown, and gives its garbage as the pixels. */
static bool inflate_block(decoder *d, uint32_t block, size_t bytes)
{
    TIFF *tiff = d->handle.tiff;
    const size_t stored_bytes = TIFFGetStrileByteCount(tiff, block);
    uint8_t *stored = malloc(stored_bytes);
    if (!stored)
        return vh_tiff_handle_reject(&d->handle, "out of memory");
    const size_t got =
        vh_input_read(d->handle.file, TIFFGetStrileOffset(tiff, block), stored, stored_bytes);
    if (vh_tiff_short(tiff, TIFFTAG_FILLORDER, FILLORDER_MSB2LSB) != FILLORDER_MSB2LSB)
        TIFFReverseBits(stored, (tmsize_t)got);
    size_t inflated = 0;
    const enum libdeflate_result result =
        libdeflate_zlib_decompress(d->inflater, stored, got, d->block, d->block_bytes, &inflated);
    free(stored);
    return (result == LIBDEFLATE_SUCCESS && inflated >= bytes) ||
           vh_tiff_handle_reject(&d->handle, "its Deflate data is damaged");
}

/* `is_swapped` says that the block is not in the order that the predictor needs. */
static void undo_predictor(const decoder *d, int predictor, bool is_swapped, size_t bytes)
{
    const int bits = d->layout.bits, step = d->blocks.samples;
    if (is_swapped)
        vh_swap_bytes(d->block, (size_t)bits / 8, (int64_t)bytes / (bits / 8));
    for (uint8_t *row = d->block; row < d->block + bytes; row += d->blocks.row_bytes)
        if (predictor == PREDICTOR_HORIZONTAL)
            vh_add_differences(row, bits, d->blocks.width * step, step);
        else
            vh_undo_float_predictor(row, bits, d->blocks.width * step, step,
                                    d->block + d->block_bytes);
}

static bool decode_block(decoder *d, uint32_t block)
{
    TIFF *tiff = d->handle.tiff;
    const tmsize_t bytes =
        (tmsize_t)d->blocks.row_bytes * vh_tiff_block_rows(&d->blocks, &d->layout, block);
    if (d->inflater && !inflate_block(d, block, (size_t)bytes))
        return false;
    const bool is_foreign = TIFFIsByteSwapped(tiff);
    if (d->rest == ADD_DIFFERENCES)
        undo_predictor(d, PREDICTOR_HORIZONTAL, is_foreign, (size_t)bytes);
    if (d->rest != ASK_LIBTIFF)
        return true;
    const tmsize_t got = d->blocks.are_tiles ? TIFFReadEncodedTile(tiff, block, d->block, bytes)
                                             : TIFFReadEncodedStrip(tiff, block, d->block, bytes);
    if (got == bytes && d->left_predictor > PREDICTOR_NONE)
        undo_predictor(d, d->left_predictor,
                       is_foreign && d->left_predictor != PREDICTOR_HORIZONTAL, (size_t)bytes);
    return got == bytes && vh_tiff_handle_is_sound(&d->handle);
}

/* Copies what is wanted of the decoded block, whose first pixel is (x, y). */
static void copy_block(const decoder *d, int plane, int64_t x, int64_t y)
{
    const vh_tiff_blocks *blocks = &d->blocks;
    const vh_page_part *part = &d->part;
    const bool is_big_endian =
        d->rest == NOTHING_LEFT ? TIFFIsBigEndian(d->handle.tiff) : VH_HOST_IS_BIG_ENDIAN;
    const int64_t width = d->layout.width;
    const int64_t pixels = width - x < blocks->width ? width - x : blocks->width;
    for (int64_t row = y > part->first_row ? y : part->first_row;
         row < y + blocks->height && row < part->first_row + part->rows; row++) {
        const uint8_t *stored = d->block + (size_t)(row - y) * blocks->row_bytes;
        const int64_t first = ((row - part->first_row) * width + x) * part->samples;
        for (int s = 0; s < part->samples; s++) {
            const int in_plane = part->first_sample + s - plane;
            if (in_plane >= 0 && in_plane < blocks->samples)
                vh_unpack(&d->layout, is_big_endian, stored, (vh_stride){in_plane, blocks->samples},
                          pixels, d->values, (vh_stride){first + s, part->samples});
        }
    }
}

static bool decode_plane(decoder *d, int plane)
{
    const vh_tiff_blocks *blocks = &d->blocks;
    const int64_t last = (d->part.first_row + d->part.rows - 1) / blocks->height;
    for (int64_t j = d->part.first_row / blocks->height; j <= last; j++)
        for (int64_t i = 0; i < blocks->across; i++) {
            if (!decode_block(d, (uint32_t)((plane * blocks->down + j) * blocks->across + i)))
                return false;
            copy_block(d, plane, i * blocks->width, j * blocks->height);
        }
    return true;
}

static deflate_rest find_rest(const decoder *d)
{
    const uint16_t predictor = vh_tiff_short(d->handle.tiff, TIFFTAG_PREDICTOR, PREDICTOR_NONE);
    if (predictor == PREDICTOR_NONE)
        return NOTHING_LEFT;
    const bool is_usual = d->blocks.samples == 1 && (d->layout.bits == 8 || d->layout.bits == 16);
    return predictor == PREDICTOR_HORIZONTAL && is_usual ? ADD_DIFFERENCES : ASK_LIBTIFF;
}

static bool find_left_predictor(decoder *d, uint16_t compression)
{
    const int bits = d->layout.bits;
    if (compression == COMPRESSION_PACKBITS || compression == COMPRESSION_LERC)
        d->left_predictor = vh_tiff_entry_short(&d->handle, TIFFTAG_PREDICTOR);
    return d->left_predictor <= PREDICTOR_NONE ||
           (d->left_predictor <= PREDICTOR_FLOATINGPOINT && bits >= 8 &&
            (bits & (bits - 1)) == 0) ||
           vh_tiff_handle_reject(&d->handle, "its predictor does not go with its values");
}

static bool decode_blocks(decoder *d, uint16_t compression)
{
    if (!find_left_predictor(d, compression))
        return false;
    const bool is_deflate =
        compression == COMPRESSION_DEFLATE || compression == COMPRESSION_ADOBE_DEFLATE;
    d->block_bytes = d->blocks.row_bytes * (size_t)d->blocks.padded_height;
    d->block = malloc(d->block_bytes + d->blocks.row_bytes);
    d->inflater = is_deflate ? libdeflate_alloc_decompressor() : NULL;
    d->rest = is_deflate ? find_rest(d) : ASK_LIBTIFF;
    bool ok = (d->block && (d->inflater || !is_deflate)) ||
              vh_tiff_handle_reject(&d->handle, "out of memory");
    if (d->blocks.planes == 1)
        ok = ok && decode_plane(d, 0);
    else
        for (int s = 0; s < d->part.samples; s++)
            ok = ok && decode_plane(d, d->part.first_sample + s);
    libdeflate_free_decompressor(d->inflater);
    free(d->block);
    return ok;
}

static bool convert_to_rgb(decoder *d)
{
    const vh_page_part *part = &d->part;
    const int64_t width = d->layout.width, height = d->layout.height;
    TIFF *tiff = d->handle.tiff;
    uint32_t *pixels = malloc((size_t)(width * height) * sizeof *pixels);
    if (!pixels)
        return vh_tiff_handle_reject(&d->handle, "out of memory");
    /* Asking for the page's own orientation keeps its rows and columns as they are stored. */
    const int orientation = vh_tiff_short(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    const bool ok = TIFFReadRGBAImageOriented(tiff, (uint32_t)width, (uint32_t)height, pixels,
                                              orientation, 1) &&
                    vh_tiff_handle_is_sound(&d->handle);
    uint8_t *value = d->values;
    for (int64_t i = 0; ok && i < part->rows * width; i++)
        for (int s = 0; s < part->samples; s++)
            *value++ =
                (uint8_t)(pixels[part->first_row * width + i] >> 8 * (part->first_sample + s));
    free(pixels);
    return ok;
}

static voxhom_status decode_page(decoder *d, const vh_page *page, voxhom_error *error)
{
    if (!TIFFSetSubDirectory(d->handle.tiff, page->offset))
        return vh_tiff_handle_failure(&d->handle, page->number, error);
    vh_page found = *page;
    voxhom_status status = vh_tiff_read_layout(&d->handle, &found, &d->blocks, error);
    if (status == VOXHOM_OK)
        status = vh_check_unchanged(page, &found.layout, error);
    if (status != VOXHOM_OK)
        return status;
    d->handle.is_decoding = true;
    const bool ok =
        d->blocks.need_conversion ? convert_to_rgb(d) : decode_blocks(d, found.traits.compression);
    return ok ? VOXHOM_OK : vh_tiff_handle_failure(&d->handle, page->number, error);
}

voxhom_status vh_tiff_decode(const vh_page *page, vh_page_part part, void *values,
                             voxhom_error *error)
{
    vh_input input;
    voxhom_status status = vh_input_open(&input, page->path, error);
    if (status)
        return status;
    decoder d = {.layout = page->layout, .part = part, .values = values};
    /* "h" reads the header alone, so a new handle costs no more than moving an old one. */
    status = vh_tiff_handle_open(&d.handle, &input, "rmch")
                 ? decode_page(&d, page, error)
                 : vh_tiff_handle_failure(&d.handle, page->number, error);
    vh_tiff_handle_close(&d.handle);
    vh_input_close(&input);
    return status;
}
