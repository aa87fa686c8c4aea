#include "libcore/parallel/layout.h"

#include <string.h>

enum {
    MARGIN = 16,
    WORTH_THREADS = 8192 /* elements below which waking a thread costs more than it saves */
};

void vh_layout_begin(vh_layout *layout, vh_arena *arena, const vh_comm *comm, int threads,
                     bool wraps, int64_t planes)
{
    int64_t *table = VH_NEW(arena, int64_t, planes + 3);
    *layout = (vh_layout){comm, threads, wraps, planes, table ? table + 1 : NULL, 0, NULL};
    layout->partial = vh_arena_alloc(arena, planes, sizeof *layout->partial);
}

static bool has_neighbour(const vh_layout *layout, int step)
{
    const int rank = layout->comm->rank + step;
    return layout->wraps || (rank >= 0 && rank < layout->comm->size);
}

void vh_layout_finish(vh_layout *layout)
{
    const vh_comm *comm = layout->comm;
    int64_t *start = layout->start;
    const int64_t lowest = has_neighbour(layout, -1) ? start[1] : 0;
    const int64_t highest = has_neighbour(layout, 1) ? start[layout->planes] : 0;
    comm->shift(comm, 1, &highest, sizeof highest, &start[0], sizeof *start);
    comm->shift(comm, -1, &lowest, sizeof lowest, &start[layout->planes + 1], sizeof *start);
    start[-1] = MARGIN;
    for (int64_t z = 0; z <= layout->planes + 1; z++)
        start[z] += start[z - 1];
    layout->length = start[layout->planes + 1] + MARGIN;
    if (layout->length < WORTH_THREADS || layout->planes == 1)
        layout->threads = 1;
}

bool vh_layout_uniform(vh_layout *layout, vh_arena *arena, const vh_comm *comm, int threads,
                       bool wraps, int64_t planes, int64_t plane_size)
{
    vh_layout_begin(layout, arena, comm, threads, wraps, planes);
    if (!vh_arena_agreed(arena, comm))
        return false;
    for (int64_t z = 0; z < planes; z++)
        layout->start[z + 1] = plane_size;
    vh_layout_finish(layout);
    return true;
}

bool vh_layout_like(vh_layout *layout, vh_arena *arena, const vh_layout *model, int factor,
                    int threads)
{
    vh_layout_begin(layout, arena, model->comm, threads, model->wraps, model->planes);
    if (!vh_arena_agreed(arena, model->comm))
        return false;
    for (int64_t z = 0; z < model->planes; z++)
        layout->start[z + 1] = factor * vh_plane_size(model, z);
    vh_layout_finish(layout);
    return true;
}

static void pass(const vh_layout *layout, char *vector, size_t size, int step, int64_t from,
                 int64_t to)
{
    const size_t sent = has_neighbour(layout, step) ? (size_t)vh_plane_size(layout, from) : 0;
    layout->comm->shift(layout->comm, step, vector + (size_t)layout->start[from] * size,
                        sent * size, vector + (size_t)layout->start[to] * size,
                        (size_t)vh_plane_size(layout, to) * size);
}

void vh_layout_exchange(const vh_layout *layout, void *vector, size_t size)
{
    pass(layout, vector, size, 1, layout->planes - 1, -1);
    pass(layout, vector, size, -1, 0, layout->planes);
}

void vh_layout_sum(const vh_layout *layout, int count, double *sums)
{
    memset(sums, 0, (size_t)count * sizeof *sums);
    for (int64_t z = 0; z < layout->planes; z++)
        for (int i = 0; i < count; i++)
            sums[i] += layout->partial[z][i];
    layout->comm->sum(layout->comm, sums, (size_t)count);
}

double vh_layout_total(const vh_layout *layout)
{
    double total = 0;
    vh_layout_sum(layout, 1, &total);
    return total;
}

int64_t vh_layout_widest(const vh_layout *layout, int count)
{
    int64_t widest = 0;
    for (int64_t z = -1; z + count <= layout->planes + 1; z++)
        if (layout->start[z + count] - layout->start[z] > widest)
            widest = layout->start[z + count] - layout->start[z];
    return widest;
}

vh_scratch vh_scratch_create(vh_arena *arena, int threads, int64_t bytes)
{
    bytes = vh_round_up(bytes, 128);
    return (vh_scratch){VH_NEW(arena, char, threads *bytes), bytes};
}
