/* The volume in an HDF5 file, indexed [z, y, x]; or [z, x, y], as MATLAB's (y, x, z) is stored. */
#ifndef VOXHOM_IO_SCAN_FORMATS_MODULES_HDF5_VOLUME_H
#define VOXHOM_IO_SCAN_FORMATS_MODULES_HDF5_VOLUME_H

#include "io/scan/stack.h"

voxhom_status vh_read_hdf5_volume(const char *path, bool is_matlab, const vh_stack_request *request,
                                  vh_stack *stack, voxhom_error *error);

#endif
