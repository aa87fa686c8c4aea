/* Which stored images are a scan's slices. */
#ifndef VOXHOM_IO_SCAN_STACK_H
#define VOXHOM_IO_SCAN_STACK_H

#include "io/scan/metadata.h"

typedef struct {
    vh_page *slices;
    int64_t count;
    int sample;               /* of each pixel, as the channel chooses it; or VH_NOT_CHOSEN */
    int64_t described_slices; /* of the whole series, where its first file tells; or 0 */
    const char *better_raw;   /* see vh_scan_info */
    vh_metadata metadata;
    vh_tiff_tags tags;
} vh_stack;

typedef struct {
    const vh_scan_options *options;
    bool is_in_series; /* the file is one of many, whose metadata may describe them all */
    vh_arena *arena;   /* where the stack lives */
    vh_notes *notes;
} vh_stack_request;

/* The slices that one TIFF file holds, or that its OME metadata points to, for the chosen channel
 * and time point. They may differ in size and type. The stack refers to `path`. */
voxhom_status vh_tiff_stack(const char *path, const vh_stack_request *request, vh_stack *stack,
                            voxhom_error *error);

/* The slices of several files, in the order given. */
voxhom_status vh_series_stack(const char *const *paths, size_t count, bool is_folder,
                              const vh_stack_request *request, vh_stack *stack,
                              voxhom_error *error);

#endif
