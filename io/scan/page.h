/* One stored image: where it lies, and reading its rows. A page holds no open file, so that any
 * number of threads can read any pages. */
#ifndef VOXHOM_IO_SCAN_PAGE_H
#define VOXHOM_IO_SCAN_PAGE_H

#include "io/scan/samples.h"

/* Far beyond any detector: a header that claims more is taken to be corrupt. */
#define VH_MAX_SLICE_PIXELS (INT64_C(1) << 32)
#define VH_MAX_PAGES (INT64_C(1) << 22)

/* What a page says about how it is to be shown. */
typedef struct {
    bool is_preview; /* a thumbnail or a mask */
    bool is_min_white, has_palette, is_turned;
    int alpha_samples;
    uint32_t palette_hash;
    bool is_lossy;
    uint16_t compression; /* in TIFF's numbering */
} vh_page_traits;

/* Some rows, and the same run of samples from each of their pixels. */
typedef struct {
    int64_t first_row, rows;
    int first_sample, samples;
} vh_page_part;

typedef struct vh_page vh_page;
struct vh_page {
    const char *path;
    int64_t number; /* in its file, from 0 */
    vh_layout layout;
    /* As vh_page_read. NULL for a plain page: rows of whole pixels, one after the other. */
    voxhom_status (*decode)(const vh_page *page, vh_page_part part, void *values,
                            voxhom_error *error);
    void *state;     /* the decoder's */
    uint64_t offset; /* of a plain page's first row; else the decoder's */
    bool is_big_endian;
    uint64_t block_bytes; /* that the decoder holds at once */
    vh_page_traits traits;
};

/* For decoders: takes the part from the page's stored rows, which lie `pitch` bytes apart, with
 * the first that is wanted at `stored`. */
void vh_page_take(const vh_page *page, vh_page_part part, const uint8_t *stored, int64_t pitch,
                  void *values);

/* The bytes of a plain page. */
uint64_t vh_page_bytes(const vh_page *page);

/* The page that lies `steps` pages behind a plain one, where they follow without a gap. */
vh_page vh_page_after(const vh_page *page, int64_t steps);

/* Fills rows * width * samples values of the layout's type, pixel by pixel. */
voxhom_status vh_page_read(const vh_page *page, vh_page_part part, void *values,
                           voxhom_error *error);

#endif
