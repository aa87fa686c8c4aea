#include "apps/solve/ranks.h"
#include "libcore/base/cgroup.h"
#include "libcore/parallel/mpi/mpi_comm.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Ranks that are not bound to cores would each start a thread for every core that the job has on
 * this machine. Returns how many ranks run here. */
static int share_cores(void)
{
    int ranks = 1;
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks);
    cpu_set_t mine, all;
    if (sched_getaffinity(0, sizeof mine, &mine) != 0)
        memset(&mine, 0xff, sizeof mine);
    MPI_Allreduce(&mine, &all, sizeof all, MPI_BYTE, MPI_BOR, machine);
    MPI_Comm_free(&machine);
    const int quota = vh_cgroup_cores(""), cores = CPU_COUNT(&all);
    const int share = (quota < cores ? quota : cores) / ranks;
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads())
        omp_set_num_threads(share > 1 ? share : 1);
    return ranks;
}

/* MPI_Barrier would spin, and an idle rank would take a core from the others. */
static void sleep_until_all_are_done(void)
{
    MPI_Request barrier = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
    for (int done = 0; MPI_Test(&barrier, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;)
        (void)nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
}

/* Help must work where MPI cannot start, as on a cluster's login node. */
static bool is_lone_question(int argc, char **argv)
{
    return argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "--version") == 0) &&
           !getenv("PMIX_RANK") && !getenv("PMI_RANK");
}

int main(int argc, char **argv)
{
    if (is_lone_question(argc, argv))
        return vh_solve_main(argc, argv, &(vh_ranks){.all = &vh_comm_alone});
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const vh_mpi_comm all = vh_mpi_comm_on(MPI_COMM_WORLD);
    const vh_ranks ranks = {&all.base, share_cores(), provided < MPI_THREAD_FUNNELED};

    const int exit_status = vh_solve_main(argc, argv, &ranks);

    sleep_until_all_are_done();
    MPI_Finalize();
    return exit_status;
}
