/* libtiff on an open file, with its complaints caught instead of printed. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_HANDLE_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_HANDLE_H

#include "io/scan/input.h"

#include <tiffio.h>

/* Must stay in place while it is open. */
typedef struct {
    TIFF *tiff;
    vh_input *file;
    uint64_t position;
    bool is_decoding; /* set by the user: from then on, all but known warnings mean damage */
    bool is_damaged;  /* libtiff may have gone on, but with wrong values */
    char complaint[200];
} vh_tiff_handle;

/* `mode` is TIFFOpen's. To write, the file's descriptor must allow both that and reading; a failed
 * write leaves its errno in the file's `failure`. */
bool vh_tiff_handle_open(vh_tiff_handle *handle, vh_input *file, const char *mode);
void vh_tiff_handle_close(vh_tiff_handle *handle);

/* Whether all that libtiff has read so far can be trusted. */
bool vh_tiff_handle_is_sound(const vh_tiff_handle *handle);

/* The error for a page that is truncated, or corrupt as libtiff's complaint says. */
voxhom_status vh_tiff_handle_failure(const vh_tiff_handle *handle, int64_t page,
                                     voxhom_error *error);

/* Records damage that libtiff has not noticed. Returns false. */
bool vh_tiff_handle_reject(vh_tiff_handle *handle, const char *complaint);

#endif
