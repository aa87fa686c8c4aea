/* Which voxels can carry a load: the clusters that join the plates, or wind round the cell. */
#ifndef VOXHOM_LIBCORE_GRID_CLUSTERS_CLUSTERS_H
#define VOXHOM_LIBCORE_GRID_CLUSTERS_CLUSTERS_H

#include "libcore/grid/clusters/runs.h"

/* For a medium with an empty material. Voxels are joined by faces, or `by_corners`
 * too. Those that carry no load become empty in the medium. Collective; false when memory is
 * short on any rank. */
bool vh_clusters_find(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium,
                      bool by_corners, const vh_loading *loading);

#endif
