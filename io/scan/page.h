/* One stored image: where it lies, and reading its rows. A page holds no open file, so that any
 * number of threads can read any pages. */
#ifndef VOXHOM_IO_SCAN_PAGE_H
#define VOXHOM_IO_SCAN_PAGE_H

#include "io/scan/samples.h"

/* Far beyond any detector: a header that claims more is taken to be corrupt. */
#define VH_MAX_SLICE_PIXELS (INT64_C(1) << 32)
#define VH_MAX_PAGES (INT64_C(1) << 22)

/* The cure for every kind of damage. */
#define VH_COPY_AGAIN "copy or export the scan again"

/* What a TIFF page says about how it is to be shown. */
typedef struct {
    bool is_preview; /* a thumbnail or a mask */
    bool is_min_white, has_palette, is_turned;
    int alpha_samples;
    uint32_t palette_hash;
    uint16_t compression;
} vh_page_traits;

typedef struct {
    const char *path;
    int64_t number; /* in its file, from 0 */
    vh_layout layout;
    bool is_plain;   /* uncompressed rows of whole pixels, one after the other */
    uint64_t offset; /* of the first row if so, otherwise of the TIFF directory */
    bool is_big_endian;
    uint64_t block_bytes; /* of a decoded strip or tile */
    vh_page_traits traits;
} vh_page;

/* Some rows, and the same run of samples from each of their pixels. */
typedef struct {
    int64_t first_row, rows;
    int first_sample, samples;
} vh_page_part;

/* The bytes of a plain page. */
uint64_t vh_page_bytes(const vh_page *page);

/* The page that lies `steps` pages behind a plain one, where they follow without a gap. */
vh_page vh_page_after(const vh_page *page, int64_t steps);

/* Fills rows * width * samples values of the layout's type, pixel by pixel. */
voxhom_status vh_page_read(const vh_page *page, vh_page_part part, void *values,
                           voxhom_error *error);

#endif
