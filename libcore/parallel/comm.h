/* How a slab of z-planes reaches the rest of the grid. One process and MPI are its two
 * implementations. Every operation is collective: all ranks call it, in the same order, from their
 * main thread. Byte counts may pass 2^31. */
#ifndef VOXHOM_LIBCORE_PARALLEL_COMM_H
#define VOXHOM_LIBCORE_PARALLEL_COMM_H

#include "libcore/base/slab.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vh_comm vh_comm;
struct vh_comm {
    int rank, size;

    /* Replaces each value by its sum over the ranks: the same bits on all, and in every run. */
    void (*sum)(const vh_comm *comm, double *values, size_t count);

    /* Round the ring of ranks: sends to rank + step and receives from rank - step; step is 1 or -1.
     * What one rank expects is what the other sends, and may be nothing. */
    void (*shift)(const vh_comm *comm, int step, const void *send, size_t send_bytes, void *receive,
                  size_t receive_bytes);

    /* `all` holds the ranks' pieces end to end, bytes[r] from rank r. Each rank has filled its own
     * piece, and receives the others. */
    void (*gather)(const vh_comm *comm, void *all, const size_t *bytes);

    /* In place, for a matrix of `rows` x size chunks of `chunk_bytes`, a multiple of 4. A rank has
     * the rows that vh_slab_of gives it, and gets its own column of all rows; `back` undoes that.
     * `data` has room for ceil(rows / size) * size chunks. Returns false, on all ranks, when memory
     * is short. */
    bool (*transpose)(const vh_comm *comm, void *data, int64_t rows, size_t chunk_bytes, bool back);

    /* Gives the first `count` ranks a vh_comm of their own, which they release together, and the
     * others NULL. Returns false, on all ranks, when memory is short. */
    bool (*narrow)(const vh_comm *comm, int count, const vh_comm **part);
    void (*release)(const vh_comm *part);
};

extern const vh_comm vh_comm_alone;

/* How many of `ranks` get a share. A vh_comm spans those alone. */
int vh_busy_ranks(int64_t planes, int ranks);

/* For `count` planes of `bytes` with room for `depth` more before and after them: fills those from
 * the ranks round the ring, however thin their slabs are. */
void vh_fill_ghosts(const vh_comm *comm, void *planes, size_t bytes, int64_t count, int64_t depth);

static inline double vh_comm_total(const vh_comm *comm, double value)
{
    comm->sum(comm, &value, 1);
    return value;
}

/* Whether `holds` is true on every rank. */
static inline bool vh_comm_all(const vh_comm *comm, bool holds)
{
    return vh_comm_total(comm, holds ? 0 : 1) == 0 && holds;
}

#ifdef __cplusplus
}
#endif

#endif
