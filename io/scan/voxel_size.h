/* From the lengths that a file states to the voxel size that is used. */
#ifndef VOXHOM_IO_SCAN_VOXEL_SIZE_H
#define VOXHOM_IO_SCAN_VOXEL_SIZE_H

#include "io/scan/stack.h"

/* Gives the edges in micrometres, or bare as they are stated; or leaves them alone and returns
 * false where none can be trusted. The notes say what was assumed or passed over. */
bool vh_stated_voxel_size(const vh_stated_length edge[3], vh_notes *notes, double voxel_size[3]);

/* The dots an inch that programs write when they know no better, or 0. Both are in micrometres. */
int vh_printer_resolution(double micrometres, double unit);

/* The decimal that was meant: 1.3, not 1.29999995. */
double vh_shortest_float(float value);

#endif
