/* Telling what a file is from its first bytes, whatever its name. */
#ifndef VOXHOM_IO_SCAN_SIGNATURE_H
#define VOXHOM_IO_SCAN_SIGNATURE_H

#include "io/scan/input.h"

/* Fails unless the file begins as a TIFF does, saying what it is instead and what to do with it. */
voxhom_status vh_expect_tiff(vh_input *input, voxhom_error *error);

bool vh_is_tiff(vh_input *input);

#endif
