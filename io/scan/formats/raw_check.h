/* Holding the layout that was typed for a raw file against its data. */
#ifndef VOXHOM_IO_SCAN_FORMATS_RAW_CHECK_H
#define VOXHOM_IO_SCAN_FORMATS_RAW_CHECK_H

#include "io/scan/input.h"
#include "io/scan/notes.h"
#include "io/scan/samples.h"

typedef struct {
    vh_layout layout;
    int64_t slices;
    bool is_big_endian, has_offset;
    uint64_t offset;
} vh_raw_format;

/* Warns where another size or byte order fits far better, and returns that as --raw takes it;
 * else NULL. The file holds all that the format says.
 */
const char *vh_raw_check(vh_input *input, const vh_raw_format *format, vh_notes *notes);

#endif
