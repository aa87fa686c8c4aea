/* The finest level. A brick names its links by their place in a pool of distinct weight vectors,
 * one pool a plane. A scan has few of those, so the matrix takes under a byte a link. */
#ifndef VOXHOM_ENGINE_MULTIGRID_BRICKS_H
#define VOXHOM_ENGINE_MULTIGRID_BRICKS_H

#include "libcore/engine/multigrid/level.h"

typedef struct {
    int32_t beside[4]; /* how far south, north, below and above are; 0 without links */
    uint32_t weights[VH_LINK_KINDS]; /* in the pool, which starts with zeros */
    int32_t y;
    int32_t seam; /* 0, or the brick's place among the plane's seams */
} vh_brick;

/* The links round a periodic row, west and east, as if to two more bricks. */
typedef struct {
    int32_t beside[2];
    uint32_t weights[2];
} vh_seam;

typedef struct vh_brick_plane {
    vh_brick *bricks;
    vh_seam *seams;
    real *pool;
    uint32_t pool_length;
} vh_brick_plane;

extern const vh_level_kind vh_brick_kind VH_PER_VARIANT(vh_brick_kind);

#endif
