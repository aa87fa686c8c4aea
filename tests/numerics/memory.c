/* Allocations that fail, and the estimate of the memory that a run needs. */
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"

#include <malloc.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The linker sends the allocations of this program and of the static library through these. */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void __real_free(void *block), __wrap_free(void *block);

static atomic_long until_failure; /* the allocation that brings it from 1 to 0 fails */
static atomic_long live_blocks;

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size)
{
    return --until_failure ? counted(__real_malloc(size)) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return --until_failure ? counted(__real_calloc(count, size)) : NULL;
}

void *__wrap_realloc(void *block, size_t size)
{
    if (!block)
        return __wrap_malloc(size);
    return --until_failure ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block)
{
    live_blocks -= block != NULL;
    __real_free(block);
}

/* Everything that a caller does, from the grid to a field. */
static voxhom_status whole_job(const specimen *s, const voxhom_options *options, double *kzz,
                               voxhom_error *error)
{
    const int64_t size[3] = {s->size[0], s->size[1], s->size[2]};
    voxhom_grid *grid = NULL;
    voxhom_solver *solver = NULL;
    float *slice = test_malloc(3 * size[0] * size[1] * sizeof *slice);
    voxhom_status status = voxhom_grid_create(size, s->voxel_size, &grid, error);
    if (!status)
        status = voxhom_grid_set_slices(grid, 0, size[2], s->phase_of, VOXHOM_UINT8, error);
    if (!status)
        status = voxhom_solver_create(grid, s->phases, s->phase_count, options, &solver, error);
    if (!status)
        status = voxhom_solver_run(solver, error);
    for (int field = VOXHOM_FIELD_E; field <= VOXHOM_FIELD_POTENTIAL && !status; field++)
        status = voxhom_solver_field(solver, 0, field, 1, 1, slice, VOXHOM_FLOAT32, error);
    if (!status)
        *kzz = voxhom_solver_result(solver)->tensor[2][2];
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    test_free(slice);
    return status;
}

static void fail_each_allocation(const specimen *s, voxhom_options options)
{
    options.keep_fields = true;
    options.loads = VOXHOM_LOAD_X | VOXHOM_LOAD_Z;
    const double want = solve(s, &options).tensor[2][2];
    for (long turn = 1;; turn++) {
        const long before = live_blocks;
        voxhom_error error = {""};
        double kzz = NAN;
        until_failure = turn;
        const voxhom_status status = whole_job(s, &options, &kzz, &error);
        const bool struck = atomic_exchange(&until_failure, 0) <= 0;
        assert_int_equal(live_blocks, before);
        if (!struck) {
            assert_true(turn > 5 && status == VOXHOM_OK && kzz == want);
            return;
        }
        if (status != VOXHOM_NO_MEMORY || !strstr(error.message, "memory")) {
            describe(s, &options);
            fail_msg("allocation %ld: status %d, \"%s\"", turn, status, error.message);
        }
    }
}

static void each_failed_allocation_is_a_clean_error(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v++) {
        voxhom_options options = variant(v, 1e-2);
        options.threads = v % 4 == 3 ? 2 : 1;
        options.bounds = v == 2;
        specimen s =
            v == 1 || v == 3 ? mixed_specimen(14, 13, 12, false) : mixed_specimen(6, 5, 4, v >= 6);
        if (options.scheme != VOXHOM_SCHEME_SPECTRAL && v % 3 != 2)
            set_isotropic(&s, 2, 0);
        fail_each_allocation(&s, options);
    }
}

static void the_comparison_methods_fail_cleanly_too(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(4, 5, 3, true);
    for (int method = VOXHOM_METHOD_BASIC; method <= VOXHOM_METHOD_BICG; method++) {
        voxhom_options options = variant(VARIANTS - 1, 1e-2);
        options.method = method;
        fail_each_allocation(&s, options);
    }
}

/* A property by its rules: a kind and its text, once or twice. */
typedef struct {
    const char *rules[4];
    voxhom_preconditioner preconditioner;
    voxhom_boundary boundary;
} ruled;

static const ruled ruled_jobs[] = {
    {{"elastic", "0=1,0.3 rest=9,0.2", "expansion", "0=1 rest=2"},
     VOXHOM_PRECOND_FFT,
     VOXHOM_BC_PERIODIC},
    {{"elastic", "2=0 rest=9,0.2"}, VOXHOM_PRECOND_FFT, VOXHOM_BC_PLATES},
    {{"elastic", "2=0 rest=9,0.2"}, VOXHOM_PRECOND_MULTIGRID, VOXHOM_BC_PLATES},
    {{"flow", "0-1"}, VOXHOM_PRECOND_AUTO, VOXHOM_BC_PERIODIC},
    {{"flow", "0-1"}, VOXHOM_PRECOND_AUTO, VOXHOM_BC_PLATES},
    {{"conductivity", "0=1 rest=9", "interface", "0:1=0.5"},
     VOXHOM_PRECOND_MULTIGRID,
     VOXHOM_BC_PLATES},
    {{"conductivity", "rest=1", "fibre", "1=9,2"}, VOXHOM_PRECOND_FFT, VOXHOM_BC_PERIODIC},
};

/* The call that brings the count to 0 cancels. */
static bool count_down(const voxhom_progress *progress, void *calls)
{
    (void)progress;
    return --*(long *)calls != 0;
}

/* From the rules to a slice of every field. */
static voxhom_status ruled_job(const ruled *job, const specimen *s, long *calls,
                               voxhom_error *error)
{
    const int64_t size[3] = {s->size[0], s->size[1], s->size[2]};
    voxhom_options options = VOXHOM_OPTIONS_INIT;
    options.preconditioner = job->preconditioner;
    options.boundary = job->boundary;
    options.tolerance = 1e-2;
    options.threads = 1;
    options.loads = VOXHOM_LOAD_X | VOXHOM_LOAD_Z;
    options.keep_fields = true;
    options.progress = count_down;
    options.progress_context = calls;
    voxhom_grid *grid = NULL;
    voxhom_materials *materials = NULL;
    voxhom_solver *solver = NULL;
    float *slice = test_malloc(6 * size[0] * size[1] * sizeof *slice);
    voxhom_status status = voxhom_grid_create(size, NULL, &grid, error);
    if (!status)
        status = voxhom_grid_set_slices(grid, 0, size[2], s->phase_of, VOXHOM_UINT8, error);
    if (!status)
        status = voxhom_materials_create(VOXHOM_SPELL_C, &materials, error);
    for (int i = 0; i < 4 && job->rules[i] && !status; i += 2)
        status = voxhom_materials_parse(materials, job->rules[i], job->rules[i + 1], error);
    if (!status)
        status = voxhom_solver_create_with(grid, materials, &options, &solver, error);
    if (!status)
        status = voxhom_solver_run(solver, error);
    for (int field = 0; !status && field < voxhom_solver_result(solver)->field_count; field++)
        status = voxhom_solver_read_field(solver, field, 1, 1, slice, VOXHOM_FLOAT32, error);
    voxhom_solver_destroy(solver);
    voxhom_materials_destroy(materials);
    voxhom_grid_destroy(grid);
    test_free(slice);
    return status;
}

/* Lets each allocation in turn fail, or else each report of progress cancel. */
static void stop_at_each_turn(const ruled *job, bool by_cancelling)
{
    const specimen s = mixed_specimen(10, 9, 8, false);
    for (long turn = 1;; turn++) {
        const long before = live_blocks;
        voxhom_error error = {""};
        long calls = by_cancelling ? turn : 0;
        until_failure = by_cancelling ? 0 : turn;
        const voxhom_status status = ruled_job(job, &s, &calls, &error);
        const long allocations = atomic_exchange(&until_failure, 0);
        const bool struck = (by_cancelling ? calls : allocations) <= 0;
        const voxhom_status stopped = by_cancelling ? VOXHOM_CANCELLED : VOXHOM_NO_MEMORY;
        if (status != (struck ? stopped : VOXHOM_OK) || live_blocks != before)
            fail_msg("%s %s, turn %ld: status %d, %ld blocks lost, \"%s\"", job->rules[0],
                     job->rules[1], turn, status, live_blocks - before, error.message);
        if (!struck) {
            assert_true(turn > 3);
            return;
        }
    }
}

static void every_property_survives_a_failed_allocation(void **state)
{
    (void)state;
    for (int i = 0; i < COUNT(ruled_jobs); i++)
        stop_at_each_turn(&ruled_jobs[i], false);
}

static void every_property_can_be_cancelled_at_any_iteration(void **state)
{
    (void)state;
    for (int i = 0; i < COUNT(ruled_jobs); i++)
        stop_at_each_turn(&ruled_jobs[i], true);
}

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
        cmocka_unit_test(each_failed_allocation_is_a_clean_error),
        cmocka_unit_test(the_comparison_methods_fail_cleanly_too),
        cmocka_unit_test(every_property_survives_a_failed_allocation),
        cmocka_unit_test(every_property_can_be_cancelled_at_any_iteration),
        cmocka_unit_test(a_memory_limit_below_the_estimate_is_refused),
        cmocka_unit_test(the_estimate_is_within_20_percent_of_the_peak),
    };
    return cmocka_run_group_tests_name("memory", tests, NULL, NULL);
}
