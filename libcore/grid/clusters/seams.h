/* The pieces of a slab, joined across its faces: to other ranks, round the cell and to the
 * plates. */
#ifndef VOXHOM_LIBCORE_GRID_CLUSTERS_SEAMS_H
#define VOXHOM_LIBCORE_GRID_CLUSTERS_SEAMS_H

#include "libcore/grid/clusters/runs.h"

/* A contact between two pieces, or of one with a plate. Pieces are numbered over all ranks. */
typedef struct {
    int64_t piece[2];
    int16_t winding[3]; /* how many cells further on the second piece lies */
    int16_t plates;     /* bit 2 axis for the lower, and the next for the upper */
} vh_contact;

/* A piece's number is its first run's, with the rank above that. */
#define VH_RANK_SHIFT 44

/* Lists the clusters that carry a load, and sets `cluster` at the first runs of their pieces. Sorts
 * the contacts. Collective; false when memory is short on any rank. */
bool vh_seams_resolve(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium,
                      vh_contact *contacts, int64_t contact_count, const vh_loading *loading);

#endif
