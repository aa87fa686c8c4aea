/* How blurred a scan is, and the grey levels of its phases, from a few blocks of it. */
#ifndef VOXHOM_FILTERS_SURVEY_BLUR_H
#define VOXHOM_FILTERS_SURVEY_BLUR_H

#include "filters/survey/classes.h"

typedef struct {
    int size[3];
    int count;
    float *values; /* block after block, all finite */
} vh_blocks;

typedef struct {
    int phases;                     /* 0 where none could be told apart */
    double levels[VH_MOST_CLASSES]; /* ascending */
    double noise;                   /* standard deviation, in grey values */
    double sigma; /* of the Gaussian in voxels, beyond the mean that a voxel takes over itself */
} vh_blur;

/* `cuts` part the phases; Otsu's serve for NULL. False when memory is short. */
bool vh_measure_blur(const vh_blocks *blocks, int phases, const double *cuts, vh_blur *blur);

#endif
