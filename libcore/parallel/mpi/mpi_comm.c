#include "libcore/parallel/mpi/mpi_comm.h"

#include <fftw3-mpi.h>
#include <stdlib.h>

/* The length of the piece that starts at `done`. */
static int piece_at(const vh_mpi_comm *comm, size_t done, size_t bytes)
{
    const size_t left = done < bytes ? bytes - done : 0;
    return (int)(left < comm->piece_bytes ? left : comm->piece_bytes);
}

/* MPI_Allreduce does not promise every rank the same bits, and ranks that disagree on convergence
 * would wait for each other for ever. */
static void sum(const vh_comm *base, double *values, size_t count)
{
    const vh_mpi_comm *comm = (const vh_mpi_comm *)base;
    for (size_t done = 0; done < count; done += comm->piece_bytes / sizeof *values) {
        const int part =
            piece_at(comm, done * sizeof *values, count * sizeof *values) / (int)sizeof *values;
        // NOLINTNEXTLINE(performance-no-int-to-ptr): MPI_IN_PLACE is such a cast
        MPI_Reduce(base->rank == 0 ? MPI_IN_PLACE : values + done, values + done, part, MPI_DOUBLE,
                   MPI_SUM, 0, comm->handle);
        MPI_Bcast(values + done, part, MPI_DOUBLE, 0, comm->handle);
    }
}

static void shift(const vh_comm *base, int step, const void *send, size_t send_bytes, void *receive,
                  size_t receive_bytes)
{
    const vh_mpi_comm *comm = (const vh_mpi_comm *)base;
    const int to = (base->rank + step + base->size) % base->size;
    const int from = (base->rank - step + base->size) % base->size;
    for (size_t done = 0; done < send_bytes || done < receive_bytes; done += comm->piece_bytes) {
        const int out = piece_at(comm, done, send_bytes), in = piece_at(comm, done, receive_bytes);
        MPI_Sendrecv(out ? (const char *)send + done : NULL, out, MPI_BYTE,
                     out ? to : MPI_PROC_NULL, step > 0, in ? (char *)receive + done : NULL, in,
                     MPI_BYTE, in ? from : MPI_PROC_NULL, step > 0, comm->handle,
                     MPI_STATUS_IGNORE);
    }
}

/* MPI_Allgatherv takes one round where broadcasts take one a rank, but its offsets are ints. */
static void gather(const vh_comm *base, void *all, const size_t *bytes)
{
    enum {
        MOST_RANKS = 4096
    };
    const vh_mpi_comm *comm = (const vh_mpi_comm *)base;
    int counts[MOST_RANKS], offsets[MOST_RANKS], listed = 0;
    for (size_t total = 0;
         listed < base->size && listed < MOST_RANKS && total + bytes[listed] <= comm->piece_bytes;
         total += bytes[listed++]) {
        offsets[listed] = (int)total;
        counts[listed] = (int)bytes[listed];
    }
    if (listed == base->size) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): MPI_IN_PLACE is such a cast
        MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, all, counts, offsets, MPI_BYTE, comm->handle);
        return;
    }
    char *start = all;
    for (int rank = 0; rank < base->size; start += bytes[rank++])
        for (size_t done = 0; done < bytes[rank]; done += comm->piece_bytes)
            MPI_Bcast(start + done, piece_at(comm, done, bytes[rank]), MPI_BYTE, rank,
                      comm->handle);
}

static bool narrow(const vh_comm *base, int count, const vh_comm **part)
{
    vh_mpi_comm *made = malloc(sizeof *made);
    MPI_Comm handle = MPI_COMM_NULL;
    const bool has_room = vh_comm_all(base, made);
    if (has_room)
        MPI_Comm_split(((const vh_mpi_comm *)base)->handle, base->rank < count ? 0 : MPI_UNDEFINED,
                       base->rank, &handle);
    *part = NULL;
    if (!made || handle == MPI_COMM_NULL) {
        free(made);
        return has_room;
    }
    *made = vh_mpi_comm_on(handle);
    *part = &made->base;
    return true;
}

static void release(const vh_comm *part)
{
    vh_mpi_comm *comm = (vh_mpi_comm *)part;
    vh_mpi_comm_release(comm);
    MPI_Comm_free(&comm->handle);
    free(comm);
}

vh_mpi_comm vh_mpi_comm_on(MPI_Comm handle)
{
    vh_mpi_comm comm = {.base = {0, 1, sum, shift, gather, vh_mpi_transpose, narrow, release},
                        .handle = handle,
                        .piece_bytes = VH_MPI_PIECE_BYTES};
    fftwf_mpi_init(); /* before the solver plans anything */
    MPI_Comm_rank(handle, &comm.base.rank);
    MPI_Comm_size(handle, &comm.base.size);
    return comm;
}
