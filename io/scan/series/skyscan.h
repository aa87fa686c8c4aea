/* The log that Bruker's SkyScan scanners write beside their projections, and NRecon beside its
 * slices. */
#ifndef VOXHOM_IO_SCAN_SERIES_SKYSCAN_H
#define VOXHOM_IO_SCAN_SERIES_SKYSCAN_H

#include "io/scan/stack.h"

/* Gives a stack of slices the voxel size from its log, if there is one. Refuses projections. */
voxhom_status vh_apply_skyscan_log(vh_stack *stack, const vh_stack_request *request,
                                   voxhom_error *error);

#endif
