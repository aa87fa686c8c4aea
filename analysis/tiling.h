/* Where the sub-volumes lie. They never overlap, so that they are as independent as the material
 * allows. */
#ifndef VOXHOM_ANALYSIS_TILING_H
#define VOXHOM_ANALYSIS_TILING_H

#include <voxhom/analysis.h>

/* Sub-volumes are cubes, except that they span a thin sample's whole thickness. */
typedef struct {
    int64_t size[3]; /* of the sample */
    bool is_cut[3];
    int64_t largest_edge; /* that gives eight sub-volumes; 0 if none does */
} vh_tiling;

static inline double vh_voxels_of(const int64_t size[3])
{
    return (double)size[0] * (double)size[1] * (double)size[2];
}

vh_tiling vh_tiling_of(const int64_t size[3]);

/* Ascending; returns how many, which is 0 for a sample that is too small. */
int vh_default_edges(const vh_tiling *tiling, int64_t edges[VOXHOM_MAX_STUDY_SIZES]);

void vh_tile_size(const vh_tiling *tiling, int64_t edge, int64_t size[3]);

/* The edge of a sub-volume of so many voxels. */
double vh_edge_of(const vh_tiling *tiling, double voxels);

/* How many sub-volumes of this edge fit. */
int64_t vh_tile_count(const vh_tiling *tiling, int64_t edge);

/* The first voxel of one of them. What is left over along an axis goes into gaps between them. */
void vh_tile_origin(const vh_tiling *tiling, int64_t edge, int64_t tile, int64_t origin[3]);

#endif
