# voxhom_mpi: comm.h on MPI. Apart from libcore proper, so that only what wants MPI links it.
add_library(voxhom_mpi STATIC mpi_comm.c transpose.c)
target_link_libraries(voxhom_mpi PUBLIC ${VOXHOM_FFTW_MPI} voxhom_static MPI::MPI_C)
