/* What libtiff's current directory says about its pixels. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_DIRECTORY_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_DIRECTORY_H

#include "io/scan/formats/tiff/handle.h"
#include "io/scan/page.h"

/* The strips or the tiles of a page. They are numbered along x, then y, then the planes. */
typedef struct {
    int64_t width, height; /* in pixels; a tile may overhang the page */
    int64_t padded_height; /* that a writer may have filled, in a page of less than a strip */
    int64_t across, down;
    int planes;  /* one for each sample where those are stored apart, otherwise 1 */
    int samples; /* a pixel of one plane */
    uint64_t row_bytes;
    bool are_tiles;
    bool need_conversion; /* from a colour space that only TIFFRGBAImageGet undoes */
} vh_tiff_blocks;

/* Readies the codec, fills the page's layout and traits, and refuses what cannot be read or has an
 * absurd size. The page's path and number are for the messages. */
voxhom_status vh_tiff_read_layout(vh_tiff_handle *handle, vh_page *page, vh_tiff_blocks *blocks,
                                  voxhom_error *error);

/* The stored rows of a block: only the last strip may be short. */
int64_t vh_tiff_block_rows(const vh_tiff_blocks *blocks, const vh_layout *layout, int64_t block);

/* A tag of type SHORT, or `otherwise` where the directory lacks it. */
uint16_t vh_tiff_short(TIFF *tiff, uint32_t tag, uint16_t otherwise);

/* "LZW", or NULL where libtiff does not know it. */
const char *vh_tiff_compression_name(uint16_t compression);

#endif
