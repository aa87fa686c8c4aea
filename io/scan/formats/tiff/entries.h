/* What libtiff passes over in its current directory: a tag that is there twice, has a value or goes
 * with a compression that it does not know, and the link to the next directory. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_ENTRIES_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_ENTRIES_H

#include "io/scan/formats/tiff/handle.h"
#include "libcore/base/arena.h"

/* The text of the tag's first entry for `skip` 0, or of its second for 1; or NULL. */
const char *vh_tiff_entry_text(vh_tiff_handle *handle, int tag, int skip, vh_arena *arena);

/* Of type SHORT; 0 where there is none. */
int vh_tiff_entry_short(vh_tiff_handle *handle, int tag);

uint64_t vh_tiff_next_directory(vh_tiff_handle *handle);

#endif
