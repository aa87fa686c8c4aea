/* The formats that are read: telling them by content or name, and their readers. */
#ifndef VOXHOM_IO_SCAN_TABLE_H
#define VOXHOM_IO_SCAN_TABLE_H

#include "io/scan/stack.h"

typedef struct {
    const char *name;
    const char *extensions; /* ".tif|.tiff" */
    size_t offset;
    const char *signatures; /* one of which stands there, apart by '|'; NULL to go by the name */
    vh_reader *read;
    const char *module; /* in place of that */
    enum {
        VH_VOLUME,
        VH_SIDECAR,         /* a header, which may lie beside a data file of the same name */
        VH_NUMBERED_SLICES, /* a folder of them is ordered by the numbers in the names */
        VH_PLACED_SLICES    /* which say where they lie */
    } kind;
} vh_format;

/* Ends with {0}. */
extern const vh_format vh_formats[];

/* By its first bytes; NULL if they are no format's, or cannot be read. */
const vh_format *vh_format_of_content(const char *path);

/* NULL if the extension is no format's. */
const vh_format *vh_format_of_name(const char *path);

/* Reads a file of any format, or the data file of a sidecar. Says what else it is, if it is not. */
vh_reader vh_read_file;

/* For VH_PLACED_SLICES. */
voxhom_status vh_read_placed(const vh_format *format, const char *const *paths, size_t count,
                             const vh_stack_request *request, vh_stack *stack, voxhom_error *error);

#endif
