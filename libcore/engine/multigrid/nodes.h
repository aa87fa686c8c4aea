/* The nodes of either kind of level, one at a time, for building the next. */
#ifndef VOXHOM_ENGINE_MULTIGRID_NODES_H
#define VOXHOM_ENGINE_MULTIGRID_NODES_H

#include "libcore/engine/multigrid/bricks.h"

/* A link of weight 0 leads to the node itself. */
typedef struct {
    int count;
    const vh_link *links;
    real ground;
    vh_link room[8];
} vh_links;

static inline vh_link vh_lane_link(const real *lane, uint32_t weights, int32_t node,
                                   int32_t distance)
{
    const real weight = lane[weights];
    return (vh_link){node + (weight > 0) * distance, weight};
}

static inline void vh_links_of(const vh_level *level, int64_t z, int32_t node, vh_links *out)
{
    if (level->nodes) {
        const vh_node *here = level->nodes + level->layers.start[z] + node;
        const int32_t first = node > 0 ? here[-1].link_end : 0;
        out->count = here->link_end - first;
        out->links = level->graph_planes[z].links + first;
        out->ground = here->ground;
        return;
    }
    const vh_brick_plane *plane = &level->brick_planes[z];
    const vh_brick *brick = &plane->bricks[(uint32_t)node / VH_BRICK];
    const real *lane = plane->pool + (uint32_t)node % VH_BRICK;
    out->room[0] = vh_lane_link(lane, brick->weights[VH_WEST], node, -1);
    out->room[1] = vh_lane_link(lane, brick->weights[VH_EAST], node, 1);
    for (int i = 0; i < 4; i++)
        out->room[2 + i] = vh_lane_link(lane, brick->weights[VH_SOUTH + i], node, brick->beside[i]);
    out->count = brick->seam ? 8 : 6;
    for (int i = 0; brick->seam && i < 2; i++) {
        const vh_seam *seam = &plane->seams[brick->seam];
        out->room[6 + i] = vh_lane_link(lane, seam->weights[i], node, seam->beside[i]);
    }
    out->links = out->room;
    out->ground = lane[brick->weights[VH_GROUND]];
}

/* The x and y of the block of `coarse` that a node lies in. */
static inline void vh_block_of(const vh_level *level, int64_t z, int32_t node, int32_t block[2])
{
    const int64_t index = level->layers.start[z] + node;
    if (level->nodes) {
        block[0] = level->position[index][0];
        block[1] = level->position[index][1];
    } else {
        block[0] = level->space->column[index / VH_BRICK] * VH_BRICK + node % VH_BRICK;
        block[1] = level->brick_planes[z].bricks[node / VH_BRICK].y;
    }
    block[0] >>= level->halves[0];
    block[1] >>= level->halves[1];
}

#endif
