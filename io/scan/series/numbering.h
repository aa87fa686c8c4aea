/* Sorting file names into series: names that are alike but for a number that counts them. */
#ifndef VOXHOM_IO_SCAN_SERIES_NUMBERING_H
#define VOXHOM_IO_SCAN_SERIES_NUMBERING_H

#include "libcore/base/arena.h"

typedef struct {
    const char *path;
    char *series;    /* the name in lower case, with '#' for the numbers that vary in its series */
    uint64_t number; /* its place in the series; 0 where the name has no number */
    size_t position; /* in the list that was given */
} vh_numbered_name;

/* Fills `series` and `number` from `path`, and sorts by them. Returns false if memory ran out. */
bool vh_sort_into_series(vh_numbered_name *names, size_t count, vh_arena *arena);

/* How many names from the first on are of its series. */
size_t vh_series_length(const vh_numbered_name *names, size_t count);

#endif
