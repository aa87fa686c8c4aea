/* The cycle's operations on the coarse levels. */
#include "libcore/engine/multigrid/level.h"

#include <string.h>

typedef struct {
    int32_t first, end;
} range;

static range nodes_of(const vh_level *level, int64_t z, int colour)
{
    const int32_t first_odd = level->graph_planes[z].first_odd;
    return (level->first_plane + z + colour) % 2
               ? (range){first_odd, (int32_t)vh_plane_size(&level->layout, z)}
               : (range){1, first_odd};
}

static void start(const vh_level *level, int64_t z, const real *b, real *x)
{
    const int64_t offset = level->layout.start[z];
    const range red = nodes_of(level, z, VH_RED), black = nodes_of(level, z, VH_BLACK);
    for (int64_t i = offset + red.first; i < offset + red.end; i++)
        x[i] = b[i] * level->nodes[i].inverse_diagonal;
    memset(x + offset + black.first, 0, (size_t)(black.end - black.first) * sizeof(real));
}

static void sweep(const vh_level *level, int64_t z, int colour, const real *b, real *x)
{
    const vh_node *nodes = level->nodes + level->layout.start[z];
    const vh_link *links = level->graph_planes[z].links;
    const range mine = nodes_of(level, z, colour);
    b += level->layout.start[z];
    x += level->layout.start[z];
    for (int32_t i = mine.first, link = nodes[i - 1].link_end; i < mine.end; i++) {
        const int32_t *to = nodes[i].to;
        const real *w = nodes[i].weight;
        real sum = (b[i] + w[0] * x[to[0]] + w[1] * x[to[1]] + w[2] * x[to[2]]) +
                   (w[3] * x[to[3]] + w[4] * x[to[4]] + w[5] * x[to[5]]);
        for (const int32_t end = nodes[i].link_end; link < end; link++)
            sum += links[link].weight * x[links[link].to];
        x[i] = sum * nodes[i].inverse_diagonal;
    }
}

/* From differences, so that rounding loses no charge however large a weight is. */
static inline real outflow(const vh_node *nodes, const vh_link *links, const real *x, int32_t i)
{
    real sum = nodes[i].ground * x[i];
    for (int near = 0; near < VH_NEAR; near++)
        sum += nodes[i].weight[near] * (x[i] - x[nodes[i].to[near]]);
    for (int32_t link = nodes[i - 1].link_end, end = nodes[i].link_end; link < end; link++)
        sum += links[link].weight * (x[i] - x[links[link].to]);
    return sum;
}

static void descend(const vh_level *level, int64_t z, const real *b, const real *x, real *parents)
{
    const int64_t offset = level->layout.start[z], count = vh_plane_size(&level->layout, z);
    const vh_link *links = level->graph_planes[z].links;
    for (int32_t i = 1; i < count; i++)
        parents[level->parent[offset + i]] +=
            b[offset + i] - outflow(level->nodes + offset, links, x + offset, i);
}

static void ascend(const vh_level *level, int64_t z, const real *parents, real factor, real *x)
{
    for (int64_t i = level->layout.start[z], end = level->layout.start[z + 1]; i < end; i++)
        x[i] += factor * parents[level->parent[i]];
}

static double multiply(const vh_level *level, int64_t z, const real *x, real *out)
{
    const int64_t offset = level->layout.start[z], count = vh_plane_size(&level->layout, z);
    const vh_link *links = level->graph_planes[z].links;
    for (int32_t i = 1; i < count; i++)
        out[offset + i] = outflow(level->nodes + offset, links, x + offset, i);
    return vh_dot_array(x + offset, out + offset, count);
}

const vh_level_kind vh_graph_kind = {start, sweep, descend, ascend, multiply, vh_direct_solve};
