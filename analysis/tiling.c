#include "analysis/tiling.h"

#include <math.h>

enum {
    LEAST_TILES = 8,
    LEAST_EDGE = 3
};

static vh_tiling cut_for(const int64_t size[3], int64_t edge)
{
    vh_tiling tiling = {.largest_edge = edge};
    for (int axis = 0; axis < 3; axis++) {
        tiling.size[axis] = size[axis];
        tiling.is_cut[axis] = size[axis] > edge;
    }
    return tiling;
}

vh_tiling vh_tiling_of(const int64_t size[3])
{
    vh_tiling tiling = cut_for(size, 0);
    for (;;) {
        const vh_tiling next = cut_for(size, tiling.largest_edge + 1);
        if (vh_tile_count(&next, next.largest_edge) < LEAST_TILES)
            return tiling;
        tiling = next;
    }
}

int vh_default_edges(const vh_tiling *tiling, int64_t edges[VOXHOM_MAX_STUDY_SIZES])
{
    static const int parts[] = {12, 8, 6, 4, 3, 2}; /* of twice the largest edge */
    int count = 0;
    for (unsigned i = 0; i < sizeof parts / sizeof *parts; i++) {
        const int64_t edge = 2 * tiling->largest_edge / parts[i];
        if (edge >= LEAST_EDGE && (count == 0 || edge > edges[count - 1]))
            edges[count++] = edge;
    }
    return count;
}

void vh_tile_size(const vh_tiling *tiling, int64_t edge, int64_t size[3])
{
    for (int axis = 0; axis < 3; axis++)
        size[axis] = tiling->is_cut[axis] ? edge : tiling->size[axis];
}

double vh_edge_of(const vh_tiling *tiling, double voxels)
{
    int dimensions = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (tiling->is_cut[axis])
            dimensions++;
        else
            voxels /= (double)tiling->size[axis];
    }
    return pow(voxels, 1.0 / dimensions);
}

static int64_t tiles_along(const vh_tiling *tiling, int64_t edge, int axis)
{
    return tiling->is_cut[axis] ? tiling->size[axis] / edge : 1;
}

int64_t vh_tile_count(const vh_tiling *tiling, int64_t edge)
{
    return tiles_along(tiling, edge, 0) * tiles_along(tiling, edge, 1) *
           tiles_along(tiling, edge, 2);
}

void vh_tile_origin(const vh_tiling *tiling, int64_t edge, int64_t tile, int64_t origin[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t count = tiles_along(tiling, edge, axis);
        const int64_t room = tiling->is_cut[axis] ? tiling->size[axis] - edge : 0;
        origin[axis] = count > 1 ? tile % count * room / (count - 1) : room / 2;
        tile /= count;
    }
}
