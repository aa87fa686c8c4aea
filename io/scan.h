/* A scan, however it is stored: one file, or a folder or a list of slice files. */
#ifndef VOXHOM_IO_SCAN_H
#define VOXHOM_IO_SCAN_H

#include <voxhom/voxhom.h>

typedef struct vh_scan vh_scan;

enum {
    VH_NOT_CHOSEN = -1
};

/* Start from VH_SCAN_OPTIONS_INIT. Messages name the members by their command-line options. */
typedef struct {
    const char *raw;     /* --raw NXxNYxNZ:TYPE[:OFFSET], or NULL */
    const char *dataset; /* --dataset, among several in a file; or NULL */
    int channel;         /* --channel, from 0 */
    int time;            /* --time: the time point, from 0 */
    bool labels;         /* --labels: up to VOXHOM_MAX_PHASES colours are labels, not just 16 */
    bool has_voxel_size; /* --voxel-size overrides the file's, so no note speaks of that */
} vh_scan_options;

#define VH_SCAN_OPTIONS_INIT                                                                       \
    {                                                                                              \
        .channel = VH_NOT_CHOSEN, .time = VH_NOT_CHOSEN                                            \
    }

/* Something that the user should be told: one line, in lower case, without a full stop. */
typedef struct {
    bool is_warning; /* the result may not be what the user wants; otherwise just a note */
    const char *text;
} vh_scan_note;

/* Lives as long as its scan. */
typedef struct {
    int64_t size[3];
    voxhom_type type;      /* of the values read: the smallest that holds the stored ones */
    const char *type_name; /* "uint8", ..., "float64" */
    size_t value_bytes;    /* of that type */
    int bits;              /* of a stored value: 12 for packed data that is read as uint16 */
    bool is_labels;        /* the values stand for colours, so they are labels for certain */
    double voxel_size[3];  /* 1 where the scan does not say */
    bool in_micrometres;   /* else its unit is not known */
    const char *voxel_size_source; /* as "the NRRD header"; NULL where it does not */
    const char *format;            /* for people: "ImageJ TIFF, LZW" */
    uint64_t scratch_bytes;        /* that one vh_scan_read allocates at most */
    uint64_t held_bytes;           /* that the scan takes once it is read from */
    const char *better_raw;        /* a value for --raw that fits the data better, or NULL */
    size_t file_count;
    const char *const *files; /* every file that is read, so that no output replaces one */
    size_t note_count;
    const vh_scan_note *notes;
} vh_scan_info;

/* `paths` is one file, one folder, or several slice files. Checks every page's header and that its
 * data lies within the file. Reads no pixels, unless the scan is in colour and no channel is
 * chosen: then it reads all, threaded, to tell grey from labels from true colour.
 * VOXHOM_BAD_ARGUMENT means wrong usage. */
voxhom_status vh_scan_open(const char *const *paths, size_t path_count,
                           const vh_scan_options *options, vh_scan **scan, voxhom_error *error);
void vh_scan_close(vh_scan *scan);

const vh_scan_info *vh_scan_describe(const vh_scan *scan);

/* Reads `rows` whole rows of slice z, from `first_row`, into rows * size[0] values of the scan's
 * type. Any number of threads may read at once, each with its own `error`, and in any order. */
voxhom_status vh_scan_read(const vh_scan *scan, int64_t z, int64_t first_row, int64_t rows,
                           void *values, voxhom_error *error);

/* Checks what can be checked without the scan: the syntax of `raw`, and what goes with it. */
voxhom_status vh_scan_check_options(const vh_scan_options *options, voxhom_error *error);

#endif
