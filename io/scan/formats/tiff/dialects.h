/* Finding out which program described a TIFF, and what it says. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_DIALECTS_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_DIALECTS_H

#include "io/scan/formats/tiff/metadata.h"

/* Without metadata, or where it is unusable and a warning says so, the stack has one image. */
voxhom_status vh_metadata_parse(const vh_metadata_source *source, vh_metadata *metadata,
                                voxhom_error *error);

#endif
