/* A histogram gathered in one pass, without knowing the range beforehand. */
#ifndef VOXHOM_FILTERS_HISTOGRAM_H
#define VOXHOM_FILTERS_HISTOGRAM_H

#include "libcore/base/arena.h"

#include <voxhom/filters.h>

typedef struct vh_tally vh_tally;

/* Lives in the arena; NULL when that fails. */
vh_tally *vh_tally_create(vh_arena *arena, voxhom_type type, int threads);
double vh_tally_bytes(int threads);

void vh_tally_add(vh_tally *tally, const void *values, int64_t count);

/* To be called once, after the last values. The histogram lives as long as the tally. */
const voxhom_histogram *vh_tally_finish(vh_tally *tally);

int vh_occupied_bins(const voxhom_histogram *histogram);

#endif
