/* The processes that solve one grid together: one alone, or those of MPI. */
#ifndef VOXHOM_APPS_SOLVE_RANKS_H
#define VOXHOM_APPS_SOLVE_RANKS_H

#include "libcore/parallel/agree.h"

typedef struct {
    const vh_comm *all;
    int here; /* how many of them run on this machine */
    bool without_threads;
} vh_ranks;

/* The main of voxhom-solve, or with `ranks` that of voxhom-solve-mpi. */
int vh_solve_main(int argc, char **argv, const vh_ranks *ranks);

#endif
