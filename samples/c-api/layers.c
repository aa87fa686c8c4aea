/* Solves a stack of layers made in memory, and prints its tensor beside the known answer.
 *
 *     cc layers.c $(pkg-config --cflags --libs voxhom) -o layers
 *     ./layers [STEPS]      cancels after STEPS reports of progress
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <voxhom/voxhom.h>

#define N 32

static bool report(const voxhom_progress *progress, void *context)
{
    long *steps_left = context;
    fprintf(stderr, "load %d of %d, iteration %d\n", progress->solve + 1, progress->solves,
            (int)progress->iteration);
    return --*steps_left != 0;
}

/* Label 1 fills the lower half along z, and label 0 the upper. */
static voxhom_status make_layers(voxhom_grid **grid, voxhom_error *error)
{
    static uint8_t labels[N][N][N];
    memset(labels, 1, sizeof labels / 2);

    const int64_t size[3] = {N, N, N};
    const voxhom_status status = voxhom_grid_create(size, NULL, grid, error);
    if (status != VOXHOM_OK)
        return status;
    return voxhom_grid_set_slices(*grid, 0, N, labels, VOXHOM_UINT8, error);
}

int main(int argc, char **argv)
{
    const voxhom_phase phases[] = {{0, {1, 1, 1}}, {1, {9, 9, 9}}};
    long steps_left = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    voxhom_options options = VOXHOM_OPTIONS_INIT;
    options.progress = report;
    options.progress_context = &steps_left;

    voxhom_grid *grid = NULL;
    voxhom_solver *solver = NULL;
    voxhom_error error;
    voxhom_status status = make_layers(&grid, &error);
    if (status == VOXHOM_OK)
        status = voxhom_solver_create(grid, phases, 2, &options, &solver, &error);
    if (status == VOXHOM_OK)
        status = voxhom_solver_run(solver, &error);

    if (status == VOXHOM_OK) {
        const voxhom_result *result = voxhom_solver_result(solver);
        printf("along the layers  %.4f (the arithmetic mean is 5)\n", result->tensor[0][0]);
        printf("across the layers %.4f (the harmonic mean is 1.8)\n", result->tensor[2][2]);
    } else {
        fprintf(stderr, "layers: %s\n", error.message);
    }
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    return status == VOXHOM_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
