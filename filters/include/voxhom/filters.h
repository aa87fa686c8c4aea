/* voxhom's filters: from a scan's stored values to a phase grid.
 *
 * A segmenter pulls slices from a source through these steps, each only where asked for: crop, bin,
 * flatten, median, Gauss, sharpen, thresholds or labels, despeckle. It holds a window of slices,
 * never the scan, so it may read a slice more than once. The results do not depend on the number of
 * threads.
 *
 * The conventions are those of voxhom.h. A segmenter serves one thread at a time.
 */
#ifndef VOXHOM_FILTERS_H
#define VOXHOM_FILTERS_H

#include <voxhom/voxhom.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- What goes in ---- */

typedef struct voxhom_source {
    int64_t size[3];
    voxhom_type type;
    /* Fills `values` with `rows` whole rows of slice z, from `first_row`. Called from several
     * threads at once. A failure ends the work, and is passed on with its message. */
    voxhom_status (*read)(void *context, int64_t z, int64_t first_row, int64_t rows, void *values,
                          voxhom_error *error);
    void *context;
} voxhom_source;

typedef enum voxhom_segment_by {
    VOXHOM_BY_FEW_LABELS, /* as VOXHOM_BY_LABELS, but more than 16 different values are refused */
    VOXHOM_BY_LABELS,     /* the values are the labels: whole numbers from 0 to 65535 */
    VOXHOM_BY_THRESHOLDS, /* the label is the number of thresholds <= the value; 0 for NaN */
    VOXHOM_BY_OTSU,       /* likewise, with the thresholds that leave the least variance */
    VOXHOM_BY_NOTHING,    /* no labels: for the filtered grey values and their histogram alone */
    VOXHOM_BY_FRACTIONS,  /* `thresholds` holds the shares that the labels from 0 are to have */
    VOXHOM_BY_GREY        /* no threshold: a label for each grey value, for a map to materials */
} voxhom_segment_by;

/* Grows. */
typedef struct voxhom_filter_progress {
    const char *step; /* a word or two, for people to read */
    double fraction;  /* of that step, from 0 to 1 */
} voxhom_filter_progress;

/* Called on the thread that called the segmenter. Returns true to go on, false to cancel. */
typedef bool (*voxhom_filter_callback)(const voxhom_filter_progress *progress, void *context);

/* Start from VOXHOM_FILTER_OPTIONS_INIT, which switches every step off. Grows: struct_size tells
 * the library which members you know. Beyond the edges, the scan is mirrored (c b a | a b c). */
typedef struct voxhom_filter_options {
    size_t struct_size;
    int64_t crop_first[3], crop_end[3]; /* half-open, from 0; an end of 0 is the scan's own */
    bool crop_cylinder; /* then the largest box inside the round field of view about the z axis */
    int bin;      /* blocks of bin^3 give their mean, or their commonest label; 0 or 1 for none */
    int median;   /* radius of the cube, at most 16; NaN counts as the lowest value */
    double gauss; /* sigma in voxels, cut at 4 sigma; not for labels */
    voxhom_segment_by by;
    const double *thresholds; /* ascending; compared with the values exactly */
    int threshold_count;
    int otsu_phases;       /* 0 for two */
    int64_t despeckle;     /* clusters of fewer voxels take the label that surrounds them most */
    int threads;           /* 0 for as many as OpenMP offers */
    uint64_t memory_limit; /* bytes that window and grid may add to the process; 0 for no limit */
    voxhom_filter_callback progress;
    void *progress_context;
    voxhom_spelling spelling;
    /* Unless NULL, these are read as the tools' options, and set the members above. */
    const char *crop;      /* "10:90,:,:", "cylinder" or "auto" */
    const char *threshold; /* "90,170", "otsu", "otsu:3" or "fraction:0.21" */
    bool crop_auto;        /* after the other crops, the largest box inside the specimen */
    bool flatten;          /* evens out slow changes of the phases' grey levels */
    double sharpen;        /* the blur to undo, as a sigma in voxels; VOXHOM_SHARPEN_AUTO; or 0 */
} voxhom_filter_options;

#define VOXHOM_SHARPEN_AUTO (-1.0)
#define VOXHOM_LEAST_BLUR 0.35 /* below which VOXHOM_SHARPEN_AUTO leaves the scan alone */

#define VOXHOM_FILTER_OPTIONS_INIT                                                                 \
    {                                                                                              \
        .struct_size = sizeof(voxhom_filter_options)                                               \
    }

/* ---- What is found: read-only, owned by its segmenter ---- */

/* Of the finite values after the filters. Bin i starts at first + i * width. There are at most
 * 65536, so integers of up to 16 bits have one bin per value. Grows. */
typedef struct voxhom_histogram {
    int bin_count; /* 0 where no value is finite */
    double first, width;
    const int64_t *counts;
    int64_t total;
    double min, max, mean; /* NaN where no value is finite */
    bool whole;            /* every value is a whole number */
} voxhom_histogram;

/* Grows. */
typedef struct voxhom_segmentation {
    /* Known once the segmenter is created. */
    int64_t size[3];                    /* after crop and bin */
    int64_t crop_first[3], crop_end[3]; /* the box of the scan that is used */
    int bin[3];                         /* 1 along an axis of one voxel, which is not binned */
    voxhom_type value_type;             /* what voxhom_segmenter_values gives */
    voxhom_type label_type;             /* what voxhom_segmenter_labels gives */
    uint64_t memory_estimate;           /* bytes of the window; a grid adds 1 or 2 per voxel */

    /* Known after the survey; thresholds that were given, from the start. */
    const voxhom_histogram *histogram; /* NULL until then */
    int threshold_count;
    const double *thresholds;

    /* Known once every slice has passed, in order. */
    int64_t nan_stored, nan_filtered; /* NaN voxels before and after bin, median and Gauss */
    int64_t despeckled_clusters, despeckled_voxels;
    int warning_count;
    const char *const *warnings;
    /* The box to crop to; the one that is used, if that lies inside the specimen. */
    int64_t specimen_first[3], specimen_end[3];
    bool needs_flattening;

    const voxhom_filter_options *settings; /* with the texts read */
    double sharpened; /* the sigma that is undone; 0 for none, as on a scan that is sharp already */
    double flattened; /* the drift that is evened out, over the contrast between the phases */

    /* Known with `sharpen`, or after voxhom_segmenter_measure: of the values before sharpening. */
    int level_count;      /* 0 where no phases can be told apart, and for labels */
    const double *levels; /* the grey value inside each phase */
    double blur;          /* sigma in voxels, beyond the mean that a voxel takes over itself */
    double noise;         /* standard deviation, in grey values */

    /* Known after the survey, with VOXHOM_BY_GREY: the value that each label stands for, to 1 part
     * in 10,000 or better. NULL where the labels are the values. A grid is given these. */
    int grey_count;
    const double *grey_values;
} voxhom_segmentation;

/* ---- The segmenter ---- */

typedef struct voxhom_segmenter voxhom_segmenter;

/* Checks the options (NULL for the defaults) and plans. It reads only for crop_auto, flatten and
 * sharpen, and then a part. Source and options are copied; their contexts must outlive it. */
VOXHOM_API voxhom_status voxhom_segmenter_create(const voxhom_source *source,
                                                 const voxhom_filter_options *options,
                                                 voxhom_segmenter **segmenter, voxhom_error *error);

/* One like the model, once that has its thresholds, but for the sharpening and the callback, which
 * may be NULL. */
VOXHOM_API voxhom_status voxhom_segmenter_create_like(const voxhom_segmenter *model, double sharpen,
                                                      voxhom_filter_callback progress,
                                                      void *progress_context,
                                                      voxhom_segmenter **segmenter,
                                                      voxhom_error *error);
VOXHOM_API void voxhom_segmenter_destroy(voxhom_segmenter *segmenter);

VOXHOM_API const voxhom_segmentation *voxhom_segmenter_result(const voxhom_segmenter *segmenter);

/* Reads the scan once for the histogram, and finds Otsu's thresholds where they are wanted. The two
 * calls that give labels do this themselves when they need it. */
VOXHOM_API voxhom_status voxhom_segmenter_survey(voxhom_segmenter *segmenter, voxhom_error *error);

/* Reads a part of the scan for its blur, its noise and the levels of its phases. */
VOXHOM_API voxhom_status voxhom_segmenter_measure(voxhom_segmenter *segmenter, voxhom_error *error);

/* Runs every step and makes a grid, which is the caller's to destroy. The voxel size is that of the
 * scan, before binning; NULL stands for cubes of edge 1 after it. */
VOXHOM_API voxhom_status voxhom_segmenter_grid(voxhom_segmenter *segmenter,
                                               const double voxel_size[3], voxhom_grid **grid,
                                               voxhom_error *error);

/* Gives `count` slices from z = first, for volumes larger than memory; ascending calls are the
 * fastest. Values are those that the thresholds see. Labels cannot be had this way with despeckle,
 * which needs the whole grid. */
VOXHOM_API voxhom_status voxhom_segmenter_values(voxhom_segmenter *segmenter, int64_t first,
                                                 int64_t count, void *values, voxhom_error *error);
VOXHOM_API voxhom_status voxhom_segmenter_labels(voxhom_segmenter *segmenter, int64_t first,
                                                 int64_t count, void *labels, voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
