/* The state of a vh_comm on MPI, and its one operation that has any: the transpose. */
#ifndef VOXHOM_LIBCORE_PARALLEL_MPI_TRANSPOSE_H
#define VOXHOM_LIBCORE_PARALLEL_MPI_TRANSPOSE_H

#include "libcore/parallel/comm.h"

#include <mpi.h>

/* MPI counts in ints, so longer messages go in pieces. */
#define VH_MPI_PIECE_BYTES ((size_t)1 << 30)

typedef struct {
    vh_comm base;
    MPI_Comm handle;
    size_t piece_bytes; /* a multiple of 8; the same on all ranks */
    struct vh_transposer *transposer;
} vh_mpi_comm;

/* Collective, and due before MPI_Finalize. */
void vh_mpi_comm_release(vh_mpi_comm *comm);

/* The `transpose` of such a vh_comm. */
bool vh_mpi_transpose(const vh_comm *base, void *data, int64_t rows, size_t chunk_bytes, bool back);

#endif
