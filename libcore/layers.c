#include "libcore/layers.h"

#include <string.h>

enum {
    MARGIN = 16,
    WORTH_THREADS = 8192 /* elements below which waking a thread costs more than it saves */
};

void vh_layers_begin(vh_layers *layers, vh_arena *arena, const vh_comm *comm, int threads,
                     bool wraps, int64_t planes)
{
    int64_t *table = VH_NEW(arena, int64_t, planes + 3);
    *layers = (vh_layers){comm, threads, wraps, planes, table ? table + 1 : NULL, 0, NULL};
    layers->partial = vh_arena_alloc(arena, planes, sizeof *layers->partial);
}

static bool has_neighbour(const vh_layers *layers, int step)
{
    const int rank = layers->comm->rank + step;
    return layers->wraps || (rank >= 0 && rank < layers->comm->size);
}

void vh_layers_finish(vh_layers *layers)
{
    const vh_comm *comm = layers->comm;
    int64_t *start = layers->start;
    const int64_t lowest = has_neighbour(layers, -1) ? start[1] : 0;
    const int64_t highest = has_neighbour(layers, 1) ? start[layers->planes] : 0;
    comm->shift(comm, 1, &highest, sizeof highest, &start[0], sizeof *start);
    comm->shift(comm, -1, &lowest, sizeof lowest, &start[layers->planes + 1], sizeof *start);
    start[-1] = MARGIN;
    for (int64_t z = 0; z <= layers->planes + 1; z++)
        start[z] += start[z - 1];
    layers->length = start[layers->planes + 1] + MARGIN;
    if (layers->length < WORTH_THREADS)
        layers->threads = 1;
    else if (layers->threads > layers->planes)
        layers->threads = (int)layers->planes;
}

bool vh_layers_uniform(vh_layers *layers, vh_arena *arena, const vh_comm *comm, int threads,
                       bool wraps, int64_t planes, int64_t plane_size)
{
    vh_layers_begin(layers, arena, comm, threads, wraps, planes);
    if (!vh_arena_agreed(arena, comm))
        return false;
    for (int64_t z = 0; z < planes; z++)
        layers->start[z + 1] = plane_size;
    vh_layers_finish(layers);
    return true;
}

static void pass(const vh_layers *layers, char *vector, size_t size, int step, int64_t from,
                 int64_t to)
{
    const size_t sent = has_neighbour(layers, step) ? (size_t)vh_plane_size(layers, from) : 0;
    layers->comm->shift(layers->comm, step, vector + (size_t)layers->start[from] * size,
                        sent * size, vector + (size_t)layers->start[to] * size,
                        (size_t)vh_plane_size(layers, to) * size);
}

void vh_layers_exchange(const vh_layers *layers, void *vector, size_t size)
{
    pass(layers, vector, size, 1, layers->planes - 1, -1);
    pass(layers, vector, size, -1, 0, layers->planes);
}

void vh_layers_sum(const vh_layers *layers, int count, double *sums)
{
    memset(sums, 0, (size_t)count * sizeof *sums);
    for (int64_t z = 0; z < layers->planes; z++)
        for (int i = 0; i < count; i++)
            sums[i] += layers->partial[z][i];
    layers->comm->sum(layers->comm, sums, (size_t)count);
}

double vh_layers_total(const vh_layers *layers)
{
    double total = 0;
    vh_layers_sum(layers, 1, &total);
    return total;
}

int64_t vh_layers_widest(const vh_layers *layers, int count)
{
    int64_t widest = 0;
    for (int64_t z = -1; z + count <= layers->planes + 1; z++)
        if (layers->start[z + count] - layers->start[z] > widest)
            widest = layers->start[z + count] - layers->start[z];
    return widest;
}

vh_scratch vh_scratch_create(vh_arena *arena, int threads, int64_t bytes)
{
    bytes = vh_round_up(bytes, 128);
    return (vh_scratch){VH_NEW(arena, char, threads *bytes), bytes};
}
