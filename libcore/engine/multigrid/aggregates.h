/* Choosing the nodes of the next level.
 *
 * An aggregate is a piece of one block, held together by links that are strong at both ends. So
 * pores on the two sides of a thin wall stay apart, as do two grains and the matrix between them. A
 * node that is left alone then follows its own strongest link within the block: it has just one, so
 * it never becomes a bridge. The link to the ground counts among a node's links: a grain on a plate
 * must not pin the matrix round it. A node that the smoother solves alone gets no parent. */
#ifndef VOXHOM_ENGINE_MULTIGRID_AGGREGATES_H
#define VOXHOM_ENGINE_MULTIGRID_AGGREGATES_H

#include "libcore/engine/multigrid/level.h"

/* Shares of the strongest link of a node. */
#define VH_STRONG 0.1F
#define VH_FOLLOWED 0.3F

/* Each sets the parents of the planes under one coarse plane, and returns the number of aggregates
 * in even and in odd blocks. The even ones are numbered from 1 upward, the odd from -1 downward. */
typedef struct {
    int32_t even, odd;
} vh_aggregates;

vh_aggregates vh_aggregate_bricks(const vh_level *level, vh_slab planes)
    VH_PER_VARIANT(vh_aggregate_bricks);

enum {
    VH_AGGREGATE_SCRATCH = 32 /* bytes a node */
};
vh_aggregates vh_aggregate_graph(const vh_level *level, vh_slab planes, void *scratch)
    VH_PER_VARIANT(vh_aggregate_graph);

#endif
