/* Which voxels can carry a load: the clusters that join the plates, or wind round the cell. */
#ifndef VOXHOM_LIBCORE_GRID_CLUSTERS_CLUSTERS_H
#define VOXHOM_LIBCORE_GRID_CLUSTERS_CLUSTERS_H

#include "libcore/grid/medium.h"

/* Filled voxels that follow one another along x. */
typedef struct {
    int32_t start, end;
} vh_run;

typedef struct {
    int64_t *row_start; /* first run of row y in plane z, at z * ny + y; z from -1 */
    vh_run *runs;
    int32_t *cluster; /* of a run, the same on all ranks; 0 for all that carry no load */
    int32_t count;
    uint8_t *loads;               /* bit l is set for a cluster that carries load l */
    double voxels[VH_MOST_LOADS]; /* that carry each load, on all ranks */
} vh_clusters;

/* For a medium with an empty material. Voxels are joined by faces, or `by_corners`
 * too. Those that carry no load become empty in the medium. Collective; false when memory is
 * short on any rank. */
bool vh_clusters_find(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium,
                      bool by_corners, const vh_loading *loading);

/* The steps of that. The first fills row_start and runs, for the slab and the plane below it. */
bool vh_runs_list(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium);
void vh_runs_prune(vh_clusters *clusters, const vh_medium *medium, int load_count);

#endif
