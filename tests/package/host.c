/* A program that has a life of its own beside the library: "host fftw", "host fork" or "host N" for
 * N threads. Prints the conductivity of a laminate, which is 1.8. */
#include <voxhom/voxhom.h>

#include <fftw3.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    EDGE = 34
};

static double solve(int threads, int64_t width)
{
    static uint8_t slice[EDGE * EDGE];
    const int64_t size[3] = {width, EDGE, EDGE};
    const voxhom_phase phases[] = {{0, {1, 1, 1}}, {1, {9, 9, 9}}};
    voxhom_options options = VOXHOM_OPTIONS_INIT;
    options.threads = threads;
    options.loads = VOXHOM_LOAD_Z;
    options.preconditioner = VOXHOM_PRECOND_FFT;
    voxhom_grid *grid = NULL;
    voxhom_solver *solver = NULL;
    bool failed = voxhom_grid_create(size, NULL, &grid, NULL);
    for (int z = 0; z < EDGE && !failed; z++)
        failed = voxhom_grid_set_slices(grid, z, 1, memset(slice, z < EDGE / 2, sizeof slice),
                                        VOXHOM_UINT8, NULL);
    failed = failed || voxhom_solver_create(grid, phases, 2, &options, &solver, NULL) ||
             voxhom_solver_run(solver, NULL);
    const double k = failed ? 0 : voxhom_solver_result(solver)->tensor[2][2];
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    return k;
}

static atomic_bool is_done;

static void *plan_all_the_time(void *unused)
{
    static fftwf_complex in[256], out[256];
    for (int i = 0; !is_done; i++)
        fftwf_destroy_plan(fftwf_plan_dft_1d(2 + i % 250, in, out, FFTW_FORWARD, FFTW_ESTIMATE));
    return unused;
}

static void count_loop(void *(*work)(char *), char *data, size_t size, int jobs, void *loops)
{
    ++*(atomic_int *)loops;
    for (int job = 0; job < jobs; job++)
        work(data + (size_t)job * size);
}

static double solve_beside_fftw(void)
{
    static atomic_int loops;
    pthread_t planner;
    if (pthread_create(&planner, NULL, plan_all_the_time, NULL))
        return 0;
    for (int i = 0; i < 300; i++)
        solve(1, 2 + i % (EDGE - 1));
    is_done = true;
    pthread_join(planner, NULL);

    fftwf_init_threads();
    fftwf_threads_set_callback(count_loop, &loops);
    fftwf_plan_with_nthreads(4);
    const double k = solve(2, EDGE);
    return loops == 0 && fftwf_planner_nthreads() == 4 ? k : 0;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    if (strcmp(argv[1], "fork") == 0 && solve(2, EDGE) > 0 && fork() > 0) {
        int status = 1;
        wait(&status);
        return status != 0 || solve(2, EDGE) == 0;
    }
    alarm(120);
    const int threads = strcmp(argv[1], "fork") == 0 ? 2 : (int)strtol(argv[1], NULL, 10);
    return printf("%.4f\n", threads ? solve(threads, EDGE) : solve_beside_fftw()) < 0;
}
