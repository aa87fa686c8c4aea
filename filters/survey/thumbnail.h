/* Filling a thumbnail from a stage's slices. */
#ifndef VOXHOM_FILTERS_SURVEY_THUMBNAIL_H
#define VOXHOM_FILTERS_SURVEY_THUMBNAIL_H

#include "filters/pipeline.h"
#include "libcore/grid/specimen.h"

/* For the stage's size. Check the arena afterwards. */
vh_thumbnail vh_thumbnail_create(vh_arena *arena, const vh_stage *stage, bool are_labels);

/* Takes what it needs of slice z, which is in the ring: labels as they are, and grey values as the
 * mean of 3 x 3. What is not finite counts as 0. */
void vh_thumbnail_take(const vh_thumbnail *thumbnail, const vh_stage *stage, int64_t z);

#endif
