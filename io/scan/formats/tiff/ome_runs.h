/* Finding a volume's pages where OME's TiffData elements say they are. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_OME_RUNS_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_OME_RUNS_H

#include "io/scan/formats/tiff/hyperstack.h"

/* Fills `slices`, which must be zeroed. `own` is the file with the metadata; the paths of other
 * files are kept in the arena. */
voxhom_status vh_follow_runs(const vh_tiff_index *own, const vh_metadata *metadata,
                             vh_volume_choice choice, vh_arena *arena, vh_page *slices,
                             voxhom_error *error);

#endif
