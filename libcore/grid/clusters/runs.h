/* Between voxels and runs. */
#ifndef VOXHOM_LIBCORE_GRID_CLUSTERS_RUNS_H
#define VOXHOM_LIBCORE_GRID_CLUSTERS_RUNS_H

#include "libcore/grid/medium.h"

/* Filled voxels that follow one another along x; of one body, where interfaces insulate. */
typedef struct {
    int32_t start, end;
} vh_run;

typedef struct {
    int64_t *row_start; /* first run of row y in plane z, at z * ny + y; z from -1 */
    vh_run *runs;
    uint16_t *body;   /* of a run, where interfaces insulate; else NULL */
    int32_t *cluster; /* of a run, the same on all ranks; 0 for all that carry no load */
    int32_t count;
    uint8_t *loads;               /* bit l is set for a cluster that carries load l */
    double voxels[VH_MOST_LOADS]; /* that carry each load, on all ranks */
    double pores[VH_MOST_LOADS];  /* the same, each times any porosity that its material has */
} vh_clusters;

/* Fills row_start and runs, for the slab and the plane below it. */
bool vh_runs_list(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium);

/* Empties the voxels that carry no load, and counts the others. Collective. */
void vh_runs_prune(vh_clusters *clusters, const vh_medium *medium, int load_count);

#endif
