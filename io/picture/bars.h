/* A histogram made ready to draw. */
#ifndef VOXHOM_IO_PICTURE_BARS_H
#define VOXHOM_IO_PICTURE_BARS_H

#include <stdint.h>

/* Bar i starts at first + i * width. */
typedef struct {
    int count;
    double first, width;
    const int64_t *heights;
} vh_bars;

/* Merges equal numbers of bars into at most `most`, whose heights go to `heights`. A few stray
 * values must not squeeze all others into one bar: so the outermost 0.01 % on either side go into
 * the end bars, where that at least halves the range. */
vh_bars vh_bars_merge(const vh_bars *fine, int most, int64_t *heights);

int64_t vh_bars_tallest(const vh_bars *bars);

/* The value below which the given share of the whole lies, to within a bar. */
double vh_bars_quantile(const vh_bars *bars, double share);

#endif
