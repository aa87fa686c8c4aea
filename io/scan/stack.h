/* What a reader makes of a file: the stored images that are its slices, and what it says of
 * them. */
#ifndef VOXHOM_IO_SCAN_STACK_H
#define VOXHOM_IO_SCAN_STACK_H

#include "io/scan/input.h"
#include "io/scan/notes.h"
#include "io/scan/page.h"

/* A voxel's edge as the file gives it. */
typedef struct {
    double value;     /* 0 where it is not given, NaN where it is not a number */
    const char *unit; /* NULL for a bare number */
} vh_stated_length;

/* Zeroed but for `sample`, it says nothing. */
typedef struct {
    vh_page *slices;
    int64_t count;
    int sample;         /* of each pixel, as the channel chooses it; or VH_NOT_CHOSEN */
    int64_t rows;       /* of each slice that are image, where the rest is not; or 0 */
    const char *format; /* for people: "ImageJ TIFF, LZW" */
    const char *header; /* a file that was read beside those of the slices, or NULL */

    vh_stated_length edge[3];
    const char *source; /* of that and of described_slices: "ImageJ metadata" */
    bool is_turned;     /* it has a direction matrix, which is not applied */
    bool is_rescaled;   /* viewers show other values than the stored ones */

    int64_t described_slices; /* of the whole series, where one file of it tells; or 0 */
    bool spans_files;         /* it is the whole series already */
    const char *better_raw;   /* see vh_scan_info */

    /* What the slices' decoder holds until it is closed. After a failure too. */
    uint64_t held_bytes;
    void (*close)(void *state);
    void *state;
} vh_stack;

typedef struct {
    const vh_scan_options *options;
    bool is_in_series; /* the file is one of many, whose metadata may describe them all */
    vh_arena *arena;   /* where the stack lives */
    vh_notes *notes;
} vh_stack_request;

/* Fills a stack that says nothing yet. Its slices may differ in size and type, and refer to
 * `path`. */
typedef voxhom_status vh_reader(const char *path, const vh_stack_request *request, vh_stack *stack,
                                voxhom_error *error);

/* The same for files that say themselves how they are ordered. */
typedef voxhom_status vh_series_reader(const char *const *paths, size_t count,
                                       const vh_stack_request *request, vh_stack *stack,
                                       voxhom_error *error);

/* Gives the stack `count` slices: the page, and those that follow it in its file. Refuses a size
 * that no scan has, and a missing or needless --channel. */
voxhom_status vh_stack_fill(vh_stack *stack, const vh_page *first, int64_t count,
                            const vh_stack_request *request, voxhom_error *error);

/* `what` is "channel" or "time point". */
voxhom_status vh_check_choice(const char *path, const char *what, const char *option, int chosen,
                              int64_t count, bool is_needed, voxhom_error *error);

/* States the first `count` edges of a voxel. A negative one turns its axis. */
void vh_stack_set_edges(vh_stack *stack, const double *edges, int count, const char *unit);

void vh_stack_close(vh_stack *stack);

#define VH_CORRUPT(error, path, what)                                                              \
    VH_FAIL(error, VOXHOM_BAD_DATA, "%s is truncated or corrupt: %s; " VH_COPY_AGAIN, path, what)

#endif
