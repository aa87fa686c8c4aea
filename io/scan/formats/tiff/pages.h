/* The pages of a TIFF file: listing them, and decoding those that are not plain. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_PAGES_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_PAGES_H

#include "io/scan/input.h"
#include "io/scan/page.h"
#include "libcore/base/arena.h"

/* The tags that metadata is made of. */
typedef struct {
    const char *description;              /* "" where there is none */
    const char *second_description, *fei; /* or NULL */
    double resolution[2];                 /* pixels a unit along x and y, or 0 */
    double unit_micrometres;              /* the resolution's unit, or 0 */
    int64_t page_total;                   /* from the page number, or 0 */
} vh_tiff_tags;

typedef struct {
    const char *path;
    uint64_t size;
    vh_tiff_tags tags; /* of the first page that is not a preview */
    size_t page_count; /* in the main chain: sub-directories are not followed */
    vh_page *pages;    /* a preview has only its path, number and traits */
} vh_tiff_index;

/* Reads every directory, and checks that the data it points to can be there. At least one page is
 * not a preview. The index lives in the arena, and refers to `path`. */
voxhom_status vh_tiff_index_file(const char *path, vh_arena *arena, vh_tiff_index *index,
                                 voxhom_error *error);

/* As vh_page_read. */
voxhom_status vh_tiff_decode(const vh_page *page, vh_page_part part, void *values,
                             voxhom_error *error);

#endif
