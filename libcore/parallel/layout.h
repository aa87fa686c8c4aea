/* The layout of a distributed vector: this rank's planes, of any sizes, between two ghost planes
 * that copy the neighbours'. Planes are the unit of work for threads. Sums are taken plane by plane
 * and then in order, so that no result depends on the number of threads. */
#ifndef VOXHOM_LIBCORE_PARALLEL_LAYOUT_H
#define VOXHOM_LIBCORE_PARALLEL_LAYOUT_H

#include "libcore/base/arena.h"
#include "libcore/parallel/comm.h"

#include <omp.h>

#define VH_PRAGMA(text) _Pragma(#text)

/* Shares the loop that follows among threads. Planes of a porous sample differ in their work. */
#define VH_PARALLEL(threads) VH_PRAGMA(omp parallel for num_threads(threads) schedule(guided))

enum {
    VH_MOST_SUMS = 16
};

typedef struct {
    const vh_comm *comm;
    int threads;
    bool wraps;     /* the last plane of all borders on the first; else those ghosts are empty */
    int64_t planes; /* held here */
    int64_t *start; /* of plane z, for z from -1 to planes + 1 */
    int64_t length; /* of a vector, with room for vector loads past either end */
    double (*partial)[VH_MOST_SUMS]; /* a plane's terms for vh_layout_sum */
} vh_layout;

/* Allocates the tables. The caller then puts the size of each plane z in start[z + 1]. */
void vh_layout_begin(vh_layout *layout, vh_arena *arena, const vh_comm *comm, int threads,
                     bool wraps, int64_t planes);

/* Turns the sizes into starts. Collective. */
void vh_layout_finish(vh_layout *layout);

/* Both steps, for planes of one size. Collective; false when memory is short on any rank. */
bool vh_layout_uniform(vh_layout *layout, vh_arena *arena, const vh_comm *comm, int threads,
                       bool wraps, int64_t planes, int64_t plane_size);

/* The same for planes `factor` times as large as the model's. */
bool vh_layout_like(vh_layout *layout, vh_arena *arena, const vh_layout *model, int factor,
                    int threads);

/* Refreshes the ghost planes of a vector whose elements take `size` bytes. Collective. */
void vh_layout_exchange(const vh_layout *layout, void *vector, size_t size);

/* The sums, over all planes of all ranks, of the first `count` partial terms. Collective. */
void vh_layout_sum(const vh_layout *layout, int count, double *sums);
double vh_layout_total(const vh_layout *layout);

static inline int64_t vh_plane_size(const vh_layout *layout, int64_t z)
{
    return layout->start[z + 1] - layout->start[z];
}

/* The most elements in `count` planes that follow one another, ghosts included. */
int64_t vh_layout_widest(const vh_layout *layout, int count);

static inline int64_t vh_round_up(int64_t value, int64_t unit)
{
    return (value + unit - 1) / unit * unit;
}

/* Work space of one size for each thread. */
typedef struct {
    char *memory;
    int64_t bytes;
} vh_scratch;

vh_scratch vh_scratch_create(vh_arena *arena, int threads, int64_t bytes);

/* Inside a parallel region of ours only. */
static inline void *vh_scratch_mine(const vh_scratch *scratch)
{
    return scratch->memory + omp_get_thread_num() * scratch->bytes;
}

/* Whether no rank's arena has failed. Collective. */
static inline bool vh_arena_agreed(const vh_arena *arena, const vh_comm *comm)
{
    return vh_comm_all(comm, !arena->failed);
}

#endif
