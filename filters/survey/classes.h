/* Splitting a sample of grey values into phases. */
#ifndef VOXHOM_FILTERS_SURVEY_CLASSES_H
#define VOXHOM_FILTERS_SURVEY_CLASSES_H

#include "filters/otsu.h"

enum {
    VH_MOST_CLASSES = VH_SMALL_OTSU_PHASES /* phases whose grey levels are measured */
};

/* Otsu's cuts between `classes` of the values, but for the extremes. False where they are too few
 * or alike. */
bool vh_cut_into_classes(const float *values, int count, int classes, double *cuts);

static inline int vh_class_of(const double *cuts, int classes, double value)
{
    int class = 0;
    for (int i = 0; i < classes - 1; i++)
        class += value >= cuts[i];
    return class;
}

#endif
