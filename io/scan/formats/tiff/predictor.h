/* Undoing TIFF's predictors, where libtiff does not or is slower. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_PREDICTOR_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_PREDICTOR_H

#include "io/scan/samples.h"

/* In place, on a row of `count` samples that are `step` to a pixel. For differences, the row is in
 * the machine's byte order before and after. */
void vh_add_differences(void *row, int bits, int64_t count, int step);

/* The row is as stored before, and in the machine's order after. `spare` is as long. */
void vh_undo_float_predictor(uint8_t *row, int bits, int64_t count, int step, uint8_t *spare);

#endif
