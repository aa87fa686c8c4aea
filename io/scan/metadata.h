/* What a TIFF's description says about the stack: ImageJ's, OME's or tifffile's. */
#ifndef VOXHOM_IO_SCAN_METADATA_H
#define VOXHOM_IO_SCAN_METADATA_H

#include "io/scan/notes.h"
#include "io/scan/tiff.h"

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

/* A voxel's edge as the file gives it. */
typedef struct {
    double value; /* 0 where it is not given, NaN where it is not a number */
    const char *unit;
} vh_stated_length;

typedef struct {
    const char *writer;      /* "ImageJ", "OME" or "tifffile"; NULL where none is recognised */
    int64_t extent[VH_AXES]; /* each at least 1; their product is at most VH_MAX_PAGES */
    vh_axis order[VH_AXES];  /* in which the images follow one another, the fastest first */
    bool has_true_channels;  /* they have names or colours, so they are not mislabelled slices */
    bool may_be_one_block;   /* the images may all lie behind the first, without directories */
    bool spans_files;        /* some of the images are in other files */
    bool has_other_stacks;   /* the file has further pages, which belong to those */
    size_t run_count;
    const vh_page_run *runs;
    vh_stated_length edge[3];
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

/* Without metadata, or where it is unusable and a warning says so, the stack has one image. */
voxhom_status vh_metadata_parse(const vh_metadata_source *source, vh_metadata *metadata,
                                voxhom_error *error);

int64_t vh_metadata_images(const vh_metadata *metadata);

/* ---- For the parsers ---- */

/* Each leaves the metadata alone unless the description is of its kind. An extent may come out at
 * any positive value. */
void vh_parse_imagej(const vh_metadata_source *source, vh_metadata *metadata);
void vh_parse_ome(const vh_metadata_source *source, vh_metadata *metadata);
void vh_parse_tifffile(const vh_metadata_source *source, vh_metadata *metadata);

/* The whole text as a finite number, or NaN. Blanks may surround it. */
double vh_metadata_number(const char *text);

/* The whole text as a whole number from 0, or -1. Those above 2^53 count as 2^53. */
int64_t vh_metadata_count(const char *text);

#endif
