/* A scan in several files. */
#ifndef VOXHOM_IO_SCAN_SERIES_JOIN_H
#define VOXHOM_IO_SCAN_SERIES_JOIN_H

#include "io/scan/series/slice_names.h"
#include "io/scan/stack.h"

/* `folder` is where the files were found, or NULL where the user listed them. The list is used
 * up. */
voxhom_status vh_read_series(vh_path_list list, const char *folder, const vh_stack_request *request,
                             vh_stack *stack, voxhom_error *error);

#endif
