#include "io/scan/formats/tiff/directory.h"

#include "libcore/base/status.h"

#include <inttypes.h>

enum {
    MAX_SAMPLES = 1024,
    MOST_PADDING = 256, /* rows; a much larger RowsPerStrip only says that there is one strip */
    ROOMY_TILE_PIXELS = 4096 * 4096 /* what a tile may have, however small the page */
};

uint16_t vh_tiff_short(TIFF *tiff, uint32_t tag, uint16_t otherwise)
{
    uint16_t value = 0;
    return TIFFGetField(tiff, tag, &value) ? value : otherwise;
}

static int64_t long_tag(TIFF *tiff, uint32_t tag, int64_t otherwise)
{
    uint32_t value = 0;
    return TIFFGetField(tiff, tag, &value) ? value : otherwise;
}

const char *vh_tiff_compression_name(uint16_t compression)
{
    if (compression == COMPRESSION_ADOBE_DEFLATE)
        return "Deflate";
    if (compression == COMPRESSION_JP2000 || (compression >= 33003 && compression <= 33005))
        return "JPEG 2000";
    const TIFFCodec *codec = TIFFFindCODEC(compression);
    return codec ? codec->name : NULL;
}

/* Asks the codecs that can undo their own colour space to do so. */
static void ready_codec(TIFF *tiff, uint16_t compression, uint16_t photometric, bool is_planar)
{
    if (compression == COMPRESSION_JPEG && photometric == PHOTOMETRIC_YCBCR && !is_planar)
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        TIFFSetField(tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
}

static uint32_t hash_palette(TIFF *tiff, int bits)
{
    uint16_t *colours[3];
    uint32_t hash = 0;
    if (bits <= 16 && TIFFGetField(tiff, TIFFTAG_COLORMAP, &colours[0], &colours[1], &colours[2]))
        for (int c = 0; c < 3; c++)
            for (int i = 0; i < 1 << bits; i++)
                hash = hash * 31 + colours[c][i];
    return hash;
}

static void read_traits(TIFF *tiff, uint16_t photometric, vh_page *page)
{
    vh_page_traits *traits = &page->traits;
    traits->is_min_white = photometric == PHOTOMETRIC_MINISWHITE;
    traits->has_palette = photometric == PHOTOMETRIC_PALETTE;
    traits->palette_hash = traits->has_palette ? hash_palette(tiff, page->layout.bits) : 0;
    traits->is_lossy =
        traits->compression == COMPRESSION_JPEG || traits->compression == COMPRESSION_OJPEG;
    traits->is_turned =
        vh_tiff_short(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT) != ORIENTATION_TOPLEFT;
    uint16_t count = 0, *extras = NULL;
    traits->alpha_samples = 0;
    if (TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &extras))
        while (count > 0 && extras[--count] != EXTRASAMPLE_UNSPECIFIED)
            traits->alpha_samples++;
}

/* What keeps a sound page from being read, or NULL. */
static const char *obstacle(TIFF *tiff, const vh_layout *layout, uint16_t format)
{
    const int bits = layout->bits;
    if (format == SAMPLEFORMAT_COMPLEXINT || format == SAMPLEFORMAT_COMPLEXIEEEFP)
        return "holds complex numbers; save their magnitude or their real part";
    if (bits < 1 || bits > 64)
        return "has values of more than 64 bits, or of none; save it as float32";
    if (layout->kind == VH_FLOAT && bits != 16 && bits != 24 && bits != 32 && bits != 64)
        return "has floats of other than 16, 24, 32 or 64 bits; save it as float32";
    if (long_tag(tiff, TIFFTAG_IMAGEDEPTH, 1) > 1)
        return "is a whole volume (it has the ImageDepth tag); save it with one page per slice";
    return NULL;
}

static voxhom_status check_compression(const vh_page *page, voxhom_error *error)
{
    const uint16_t compression = page->traits.compression;
    if (TIFFIsCODECConfigured(compression))
        return VOXHOM_OK;
    const char *name = vh_tiff_compression_name(compression);
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "page %" PRId64 " of %s has compression %d (%s), which the installed libtiff "
                   "cannot decode; save it uncompressed, or with LZW or Deflate",
                   page->number, page->path, compression, name ? name : "unknown");
}

static bool is_absurd(int64_t width, int64_t height, int samples, int64_t most_pixels)
{
    return width < 1 || height < 1 || samples < 1 || samples > MAX_SAMPLES ||
           width > most_pixels / height;
}

static voxhom_status read_blocks(vh_tiff_handle *handle, const vh_page *page, bool is_planar,
                                 vh_tiff_blocks *blocks, voxhom_error *error)
{
    TIFF *tiff = handle->tiff;
    const vh_layout *layout = &page->layout;
    blocks->are_tiles = TIFFIsTiled(tiff);
    if (blocks->are_tiles) {
        blocks->width = long_tag(tiff, TIFFTAG_TILEWIDTH, 0);
        blocks->height = blocks->padded_height = long_tag(tiff, TIFFTAG_TILELENGTH, 0);
    } else {
        const int64_t rows = long_tag(tiff, TIFFTAG_ROWSPERSTRIP, layout->height);
        blocks->width = layout->width;
        blocks->height = rows < layout->height ? rows : layout->height;
        blocks->padded_height = rows <= blocks->height + MOST_PADDING ? rows : blocks->height;
    }
    if (is_absurd(blocks->width, blocks->height, layout->samples,
                  4 * layout->width * layout->height + ROOMY_TILE_PIXELS)) {
        vh_tiff_handle_reject(handle, "its strips or tiles have an absurd size");
        return vh_tiff_handle_failure(handle, page->number, error);
    }
    blocks->across = (layout->width + blocks->width - 1) / blocks->width;
    blocks->down = (layout->height + blocks->height - 1) / blocks->height;
    blocks->planes = is_planar ? layout->samples : 1;
    blocks->samples = is_planar ? 1 : layout->samples;
    blocks->row_bytes = vh_layout_row_bytes(layout, blocks->width * blocks->samples);
    return VOXHOM_OK;
}

voxhom_status vh_tiff_read_layout(vh_tiff_handle *handle, vh_page *page, vh_tiff_blocks *blocks,
                                  voxhom_error *error)
{
    TIFF *tiff = handle->tiff;
    const uint16_t compression = vh_tiff_short(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    const uint16_t photometric = vh_tiff_short(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    const bool is_planar =
        vh_tiff_short(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_SEPARATE;
    page->traits.compression = compression;
    const voxhom_status status = check_compression(page, error);
    if (status != VOXHOM_OK)
        return status;
    ready_codec(tiff, compression, photometric, is_planar);

    const uint16_t format = vh_tiff_short(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    vh_layout *layout = &page->layout;
    *layout = (vh_layout){.width = long_tag(tiff, TIFFTAG_IMAGEWIDTH, 0),
                          .height = long_tag(tiff, TIFFTAG_IMAGELENGTH, 0),
                          .samples = vh_tiff_short(tiff, TIFFTAG_SAMPLESPERPIXEL, 1),
                          .bits = vh_tiff_short(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                          .kind = format == SAMPLEFORMAT_IEEEFP ? VH_FLOAT
                                  : format == SAMPLEFORMAT_INT  ? VH_SIGNED
                                                                : VH_UNSIGNED};
    const bool is_ycbcr = photometric == PHOTOMETRIC_YCBCR && layout->samples >= 3;
    layout->is_rgb = is_ycbcr || (photometric == PHOTOMETRIC_RGB && layout->samples >= 3);
    blocks->need_conversion = is_ycbcr && (compression != COMPRESSION_JPEG || is_planar);

    const char *reason = obstacle(tiff, layout, format);
    if (!reason && blocks->need_conversion &&
        (layout->bits != 8 || layout->samples != 3 || layout->kind != VH_UNSIGNED))
        reason = "is YCbCr of other than 3 x 8 bits; save it as grey";
    if (reason)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "page %" PRId64 " of %s %s", page->number,
                       page->path, reason);
    if (is_absurd(layout->width, layout->height, layout->samples, VH_MAX_SLICE_PIXELS))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "page %" PRId64 " of %s claims an absurd size, %s, in a file of %" PRIu64
                       " bytes; its header is corrupt: " VH_COPY_AGAIN,
                       page->number, page->path, vh_layout_describe(layout).text,
                       handle->file->size);
    read_traits(tiff, photometric, page);
    return read_blocks(handle, page, is_planar, blocks, error);
}

int64_t vh_tiff_block_rows(const vh_tiff_blocks *blocks, const vh_layout *layout, int64_t block)
{
    const int64_t left = layout->height - block % blocks->down * blocks->height;
    return blocks->are_tiles || left > blocks->height ? blocks->height : left;
}
