/* The estimate of the memory that a run needs. */
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"

#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void a_memory_limit_below_the_estimate_is_refused(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(20, 20, 20, false);
    for (int v = 0; v < VARIANTS; v++) {
        voxhom_options options = variant(v, 1e-2);
        options.memory_limit = solve(&s, &options).memory_estimate;
        solve(&s, &options);
        options.memory_limit /= 2;
        trial t = trial_run(&s, &options);
        assert_int_equal(t.status, VOXHOM_NO_MEMORY);
        trial_destroy(&t);
    }
}

static double status_bytes(const char *name)
{
    char line[256];
    double bytes = NAN;
    FILE *file = fopen("/proc/self/status", "r");
    assert_non_null(file);
    while (fgets(line, sizeof line, file))
        if (strncmp(line, name, strlen(name)) == 0)
            bytes = 1024 * strtod(line + strlen(name), NULL);
    fclose(file);
    return bytes;
}

/* Returns the resident size, which the peak now equals. */
static double reset_peak(void)
{
    malloc_trim(0);
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (!file || (fputs("5", file) < 0) | fclose(file))
        skip();
    return status_bytes("VmHWM:");
}

/* Eight copies of a specimen: 128^3 voxels, beside which the fixed costs are small. */
static voxhom_grid *large_grid(const specimen *s)
{
    voxhom_grid *grid = NULL;
    assert_int_equal(voxhom_grid_create((int64_t[]){128, 128, 128}, NULL, &grid, NULL), VOXHOM_OK);
    for (int z = 0; z < 128; z++) {
        uint8_t slice[128 * 128];
        for (int i = 0; i < COUNT(slice); i++)
            slice[i] = s->phase_of[voxel_at(s, (int[]){i % 64, i / 128 % 64, z % 64})];
        assert_int_equal(voxhom_grid_set_slices(grid, z, 1, slice, VOXHOM_UINT8, NULL), VOXHOM_OK);
    }
    return grid;
}

static void the_estimate_is_within_20_percent_of_the_peak(void **state)
{
    (void)state;
    if (SANITIZED)
        skip(); /* the sanitizer's own memory would be measured */
    const struct {
        int variant;
        unsigned loads;
        double matrix, tolerance;
    } runs[] = {{0, 1, 0.1, 1e-6}, {0, 7, 0.1, 1e-6}, {2, 7, 0.1, 1e-12}, {2, 1, 0, 1e-6},
                {3, 4, 0, 1e-6},   {1, 7, 0, 1e-6},   {3, 4, 1e-3, 1e-6}, {6, 1, 0.1, 1e-6},
                {9, 1, 0, 1e-6},   {12, 1, 0.1, 1e-6}};
    specimen s = specimen_of(64, 64, 64, 0, 1);
    gsl_rng *random = seeded_random(1);
    draw_balls(&s, random, 0.4, 6, 1);
    gsl_rng_free(random);
    voxhom_grid *grid = large_grid(&s);
    for (int i = 0; i < COUNT(runs); i++) {
        voxhom_options options = variant(runs[i].variant, runs[i].tolerance);
        options.loads = runs[i].loads;
        options.max_iterations = 2;
        set_isotropic(&s, 0, runs[i].matrix);
        voxhom_solver *solver = NULL;
        const double before = reset_peak();
        assert_int_equal(voxhom_solver_create(grid, s.phases, 2, &options, &solver, NULL),
                         VOXHOM_OK);
        const double estimate = (double)voxhom_solver_result(solver)->memory_estimate;
        assert_int_equal(voxhom_solver_run(solver, NULL), VOXHOM_NOT_CONVERGED);
        const double peak = status_bytes("VmHWM:") - before;
        voxhom_solver_destroy(solver);
        print_message("run %d: estimate %.1f MB, peak %.1f MB\n", i, estimate / 1e6, peak / 1e6);
        assert_relative(estimate, peak, 0.2);
    }
    voxhom_grid_destroy(grid);
}

int run_memory_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_memory_limit_below_the_estimate_is_refused),
        cmocka_unit_test(the_estimate_is_within_20_percent_of_the_peak),
    };
    return cmocka_run_group_tests_name("memory", tests, NULL, NULL);
}
