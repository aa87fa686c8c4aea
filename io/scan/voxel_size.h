/* From the lengths that a file states to the voxel size that is used. */
#ifndef VOXHOM_IO_SCAN_VOXEL_SIZE_H
#define VOXHOM_IO_SCAN_VOXEL_SIZE_H

#include "io/scan/metadata.h"

/* Gives the edges in micrometres, or leaves them alone and returns false where the file has none
 * that can be trusted. The notes say what was assumed or passed over. */
bool vh_stated_voxel_size(const vh_metadata *metadata, const vh_tiff_tags *tags, vh_notes *notes,
                          double voxel_size[3]);

#endif
