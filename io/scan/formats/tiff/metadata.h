/* What a TIFF's description says about the stack: ImageJ's, OME's or tifffile's; and what
 * Avizo and FEI add. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_METADATA_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_METADATA_H

#include "io/scan/formats/tiff/pages.h"
#include "io/scan/stack.h"

typedef enum {
    VH_AXIS_Z,
    VH_AXIS_CHANNEL,
    VH_AXIS_TIME,
    VH_AXES
} vh_axis;

/* OME's TiffData: successive images that lie in successive pages. */
typedef struct {
    int64_t first[VH_AXES];
    int64_t page;
    int64_t count;    /* -1 for as many as the file has */
    const char *file; /* relative to this one; NULL for this one */
} vh_page_run;

typedef struct {
    const char *writer;      /* "ImageJ", "OME", "tifffile", ...; NULL where none is recognised */
    int64_t extent[VH_AXES]; /* each at least 1; their product is at most VH_MAX_PAGES */
    vh_axis order[VH_AXES];  /* in which the images follow one another, the fastest first */
    bool has_true_channels;  /* they have names or colours, so they are not mislabelled slices */
    bool may_be_one_block;   /* the images may all lie behind the first, without directories */
    bool spans_files;        /* some of the images are in other files */
    bool has_other_stacks;   /* the file has further pages, which belong to those */
    size_t run_count;
    const vh_page_run *runs;
    vh_stated_length edge[3];
    int64_t rows;       /* that are image, where a data bar follows; or 0 */
    bool is_calibrated; /* ImageJ shows other values than the stored ones */
} vh_metadata;

/* What the parsers work on. Their results live in the arena. */
typedef struct {
    const char *path;
    const vh_tiff_tags *tags;
    const vh_layout *layout;
    int64_t pages; /* that the file has, without previews */
    vh_arena *arena;
    vh_notes *notes;
} vh_metadata_source;

/* The whole text as a finite number, or NaN. Blanks may surround it. */
double vh_metadata_number(const char *text);

/* The whole text as a whole number from 0, or -1. Those above 2^53 count as 2^53. */
int64_t vh_metadata_count(const char *text);

int64_t vh_metadata_images(const vh_metadata *metadata);

/* The edge that the resolution tag stands for, in the unit of `spacing`, which may be 0. */
double vh_edge_from_resolution(double resolution, double spacing);

/* Leaves the metadata alone unless the description is of its kind. An extent may come out at any
 * positive value. */
typedef void vh_description_parser(const vh_metadata_source *source, vh_metadata *metadata);
vh_description_parser vh_parse_imagej, vh_parse_ome, vh_parse_tifffile;

#endif
