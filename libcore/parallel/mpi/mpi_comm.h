/* vh_comm on an MPI communicator. A failure within MPI ends all ranks, as is MPI's default. */
#ifndef VOXHOM_LIBCORE_PARALLEL_MPI_MPI_COMM_H
#define VOXHOM_LIBCORE_PARALLEL_MPI_MPI_COMM_H

#include "libcore/parallel/mpi/transpose.h"

/* The handle stays the caller's. Not collective. */
vh_mpi_comm vh_mpi_comm_on(MPI_Comm handle);

#endif
