#include "libcore/parallel/comm.h"

#include <string.h>

static void sum_alone(const vh_comm *comm, double *values, size_t count)
{
    (void)comm, (void)values, (void)count;
}

static void shift_alone(const vh_comm *comm, int step, const void *send, size_t send_bytes,
                        void *receive, size_t receive_bytes)
{
    (void)comm, (void)step, (void)send_bytes;
    if (receive_bytes > 0)
        memcpy(receive, send, receive_bytes);
}

static void gather_alone(const vh_comm *comm, void *all, const size_t *bytes)
{
    (void)comm, (void)all, (void)bytes;
}

static bool transpose_alone(const vh_comm *comm, void *data, int64_t rows, size_t chunk_bytes,
                            bool back)
{
    (void)comm, (void)data, (void)rows, (void)chunk_bytes, (void)back;
    return true;
}

static bool narrow_alone(const vh_comm *comm, int count, const vh_comm **part)
{
    (void)count;
    *part = comm;
    return true;
}

static void release_alone(const vh_comm *part)
{
    (void)part;
}

const vh_comm vh_comm_alone = {
    0, 1, sum_alone, shift_alone, gather_alone, transpose_alone, narrow_alone, release_alone};

int vh_busy_ranks(int64_t planes, int ranks)
{
    const int64_t share = vh_slab_of(planes, 0, ranks).count;
    return share > 0 ? (int)((planes + share - 1) / share) : 0;
}

void vh_fill_ghosts(const vh_comm *comm, void *planes, size_t bytes, int64_t count, int64_t depth)
{
    const int64_t size = (int64_t)bytes;
    char *first = (char *)planes + depth * size;
    for (int64_t i = 1; i <= depth; i++) {
        comm->shift(comm, 1, first + (count - i) * size, bytes, first - i * size, bytes);
        comm->shift(comm, -1, first + (i - 1) * size, bytes, first + (count + i - 1) * size, bytes);
    }
}
