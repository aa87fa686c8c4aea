/* Slow changes of brightness: cupping, and drift along the scan.
 *
 * A phase's grey level is a polynomial of the place: a part that all phases share, and a part that
 * grows with their brightness. Both are fitted to the voxels that lie near their phase's level, so
 * that more or less of a phase changes nothing. */
#ifndef VOXHOM_FILTERS_SURVEY_DRIFT_H
#define VOXHOM_FILTERS_SURVEY_DRIFT_H

#include "libcore/grid/specimen.h"

enum {
    VH_DRIFT_DEGREE = 4,
    VH_DRIFT_TERMS = 47
};

/* All 0 where none could be fitted. */
typedef struct {
    int terms;
    double dark[VH_DRIFT_TERMS], contrast[VH_DRIFT_TERMS]; /* of the darkest and brightest phase */
    double mean_dark, mean_contrast;
    double range; /* of the level halfway between those phases, over their contrast */
    double moved; /* the share of the voxels that flattening gives to another phase */
} vh_drift;

/* The quick fit is enough to tell that there is drift. False when memory is short. */
bool vh_fit_drift(const vh_thumbnail *thumbnail, int phases, bool is_quick, vh_drift *drift);

/* The two levels along a row, as polynomials in x, lowest power first. Each coordinate runs from -1
 * to 1. */
void vh_drift_along_row(const vh_drift *drift, double y, double z, double dark[VH_DRIFT_DEGREE + 1],
                        double contrast[VH_DRIFT_DEGREE + 1]);

static inline double vh_centred(int64_t index, int64_t size)
{
    return (double)(2 * index + 1 - size) / (double)size;
}

#endif
