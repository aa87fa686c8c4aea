/* The tolerance is a promise: a run that reports success lies within it of the exact solution of
 * its discrete problem. */
#include "tests/numerics/groups.h"
#include "tests/numerics/random_case.h"
#include "tests/numerics/reference.h"
#include "tests/numerics/solving.h"

#include <math.h>
#include <string.h>

/* The FFT may stall at a vast contrast, as long as it says so. So may CG on I + B near the level
 * of rounding, which takes it off the subspace where that matrix is symmetric. */
static bool may_stall(const random_case *c)
{
    if (c->options.method == VOXHOM_METHOD_CG_LS)
        return c->options.tolerance < 1e-8;
    return c->contrast > 1e6 && (c->options.preconditioner == VOXHOM_PRECOND_FFT ||
                                 c->options.scheme == VOXHOM_SCHEME_SPECTRAL);
}

/* An estimate is no bound, but must be of the right size wherever the error could matter. */
static bool is_honest(const trial *t, const voxhom_load_result *load, const reference *want)
{
    const double got = t->result->tensor[load->axis][load->axis];
    const double error = fabs(got - want->tensor[load->axis][load->axis]);
    return error <= got * fmax(3 * load->error_estimate, t->result->settings->tolerance / 10);
}

static const char *fault_in(const trial *t, const random_case *c, const reference *want)
{
    const bool solved = t->status == VOXHOM_OK;
    if (!solved && !(t->status == VOXHOM_NOT_CONVERGED && may_stall(c)))
        return t->error.message;
    if (solved &&
        tensor_error(&t->result->tensor[0][0], &want->tensor[0][0]) > c->options.tolerance)
        return "WRONG TENSOR";
    for (int i = 0; i < t->result->load_count; i++) {
        const voxhom_load_result *load = t->result->loads[i];
        if (solved && !(load->converged && load->error_estimate <= c->options.tolerance))
            return "success, with a load that has not converged";
        if (!is_honest(t, load, want))
            return "the error estimate is too low";
        if (!(fabs(t->result->connected_fraction[load->axis] -
                   want->connected_fraction[load->axis]) < 1e-12))
            return "wrong connected fraction";
    }
    return NULL;
}

static bool agrees(const random_case *c, const reference *want)
{
    trial t = trial_run(&c->specimen, &c->options);
    const char *fault = fault_in(&t, c, want);
    if (fault) {
        print_error("%s: %s\n", c->geometry, fault);
        describe(&c->specimen, &c->options);
        for (int i = 0; t.result && i < t.result->load_count; i++) {
            const voxhom_load_result *load = t.result->loads[i];
            const double exact = want->tensor[load->axis][load->axis];
            print_error("    axis %d: K %.6g, error %.2g, estimated %.2g, %d steps in %s\n",
                        load->axis, exact, t.result->tensor[load->axis][load->axis] / exact - 1,
                        load->error_estimate, (int)load->iterations,
                        t.result->double_precision ? "double" : "single");
        }
    }
    trial_destroy(&t);
    return !fault;
}

static bool small_case_agrees(gsl_rng *random)
{
    const random_case c = draw_case(random, false);
    const reference want = reference_solve(&c.specimen, &c.options, NULL);
    return agrees(&c, &want);
}

static bool case_of_many_phases_agrees(gsl_rng *random)
{
    random_case c = draw_case(random, false);
    multiply_phases(&c.specimen, random);
    const reference want = reference_solve(&c.specimen, &c.options, NULL);
    return agrees(&c, &want);
}

/* Copies of a cell have the cell's tensor, which takes the reference to grids with several
 * multigrid levels. Between plates the copies are mirrored, which a full tensor does not
 * survive. */
static bool tiled_case_agrees(gsl_rng *random)
{
    random_case c = draw_case(random, false);
    const bool plates = c.options.boundary == VOXHOM_BC_PLATES;
    const int load = (int)gsl_rng_uniform_int(random, 3);
    if (plates)
        c.options.loads = 1U << load;
    const reference want = reference_solve(&c.specimen, &c.options, NULL);
    for (int a = 0; a < 3; a++) {
        const bool mirrored = plates && (a == load || c.options.sides == VOXHOM_SIDES_SEALED);
        const int copies = 2 + (int)gsl_rng_uniform_int(random, 4);
        if (!(mirrored && c.full_tensors))
            c.specimen = tiled(&c.specimen, a, copies, mirrored);
    }
    return agrees(&c, &want);
}

/* Beyond the reference's reach, a far tighter solve stands in for it. */
static bool large_case_agrees(gsl_rng *random)
{
    random_case c = draw_case(random, true);
    c.options.tolerance = fmax(c.options.tolerance, 1e-7);
    voxhom_options tight = c.options;
    tight.tolerance = 1e-11;
    tight.preconditioner = VOXHOM_PRECOND_AUTO;
    trial t = trial_run(&c.specimen, &tight);
    const bool solved = t.status == VOXHOM_OK;
    reference want;
    if (solved) {
        memcpy(want.tensor, t.result->tensor, sizeof want.tensor);
        memcpy(want.connected_fraction, t.result->connected_fraction,
               sizeof want.connected_fraction);
    } else {
        print_error("%s: %s\n", c.geometry, t.error.message);
        describe(&c.specimen, &tight);
    }
    trial_destroy(&t);
    return solved && agrees(&c, &want);
}

int sweep(const char *kind, unsigned long first, unsigned long count)
{
    bool (*const check)(gsl_rng *) = strcmp(kind, "tiled") == 0    ? tiled_case_agrees
                                     : strcmp(kind, "large") == 0  ? large_case_agrees
                                     : strcmp(kind, "phases") == 0 ? case_of_many_phases_agrees
                                                                   : small_case_agrees;
    int failed = 0;
    for (unsigned long seed = first; seed < first + count; seed++) {
        gsl_rng *random = seeded_random(seed);
        if (!check(random)) {
            print_error("  repeat with: test_numerics sweep %s %lu 1\n", kind, seed);
            failed++;
        }
        gsl_rng_free(random);
    }
    print_message("%d of %lu %s cases went wrong\n", failed, count, kind);
    return failed;
}

static void reference_is_exact_on_layers_at_any_contrast(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v++) {
        for (int decades = -12; decades <= 12; decades += 8) {
            const double k = pow(10, decades);
            specimen s = specimen_of(7, 3, 2, 1, k);
            draw_box(&s, (int[]){2, 0, 0}, (int[]){5, 3, 2}, 1);
            const voxhom_options options = variant(v, 0);
            const reference got = reference_solve(&s, &options, NULL);
            assert_relative(got.tensor[0][0], 7 / (4 + 3 / k), 1e-15);
            assert_relative(got.tensor[1][1], (4 + 3 * k) / 7, 1e-15);
        }
    }
}

static void small_grids_agree_with_the_reference(void **state)
{
    (void)state;
    assert_int_equal(sweep("small", 1, SANITIZED ? 160 : 400), 0);
}

static void many_phases_agree_with_the_reference(void **state)
{
    (void)state;
    assert_int_equal(sweep("phases", 501, SANITIZED ? 40 : 100), 0);
}

static void tiled_grids_agree_with_the_reference(void **state)
{
    (void)state;
    assert_int_equal(sweep("tiled", 1001, SANITIZED ? 25 : 80), 0);
}

static void large_grids_agree_with_a_tighter_solve(void **state)
{
    (void)state;
    assert_int_equal(sweep("large", 2001, SANITIZED ? 4 : 12), 0);
}

/* Nodes that only a plate holds, floating grains at contrasts near 1e12, and slow modes that hide
 * behind fast ones. A change to draw_case gives these seeds other cases. */
static void rare_cases_from_wider_sweeps(void **state)
{
    (void)state;
    static const struct {
        const char *kind;
        unsigned long seed;
    } cases[] = {{"small", 2280},  {"small", 1791}, {"small", 3872}, {"small", 7045},
                 {"small", 7177},  {"tiled", 5414}, {"tiled", 6148}, {"large", 5398},
                 {"phases", 1579}, {"small", 2393}};
    int failed = 0;
    for (int i = 0; i < COUNT(cases); i++)
        failed += sweep(cases[i].kind, cases[i].seed, 1);
    assert_int_equal(failed, 0);
}

/* Phase 1 is the path: in an insulator, and in a matrix 1e12 times worse. */
static void check_hard_case(const specimen *s, const char *geometry, unsigned load)
{
    int failed = 0;
    for (int insulating = 0; insulating < 2; insulating++) {
        for (int v = 0; v < VARIANTS_WITHOUT_SPECTRAL; v += 2) {
            random_case c = {*s, variant(v, 1e-6), geometry, insulating ? 1 : 1e12, false};
            c.options.loads = load;
            set_isotropic(&c.specimen, 0, insulating ? 0 : 1e-12);
            const reference want = reference_solve(&c.specimen, &c.options, NULL);
            for (int p = VOXHOM_PRECOND_AUTO; p <= VOXHOM_PRECOND_MULTIGRID; p++) {
                c.options.preconditioner = p;
                failed += !agrees(&c, &want);
            }
        }
    }
    assert_int_equal(failed, 0);
}

static void long_serpentine(void **state)
{
    (void)state;
    specimen s = specimen_of(13, 16, 1, 0, 1);
    draw_serpentine(&s);
    check_hard_case(&s, "serpentine", VOXHOM_LOAD_Y);
}

/* Far longer than the reference can hold, but its resistance is its length. */
static void very_long_serpentine(void **state)
{
    (void)state;
    specimen s = specimen_of(65, 64, 2, 0, 1);
    draw_serpentine(&s);
    const double length = 32 * 64 + 32;
    for (int p = VOXHOM_PRECOND_AUTO; p <= VOXHOM_PRECOND_MULTIGRID; p++) {
        voxhom_options options = variant(0, 1e-6);
        options.preconditioner = p;
        options.loads = VOXHOM_LOAD_Y;
        assert_relative(solve(&s, &options).tensor[1][1], 64 / length / (65 * 2), 1e-6);
    }
}

static void one_voxel_neck(void **state)
{
    (void)state;
    specimen s = specimen_of(5, 6, 7, 0, 1);
    draw_neck(&s, 2);
    check_hard_case(&s, "neck", VOXHOM_LOAD_Z);
}

static void noise_near_percolation(void **state)
{
    (void)state;
    specimen s = specimen_of(7, 6, 6, 0, 1);
    gsl_rng *random = seeded_random(3);
    draw_noise(&s, random, 0.36, 1);
    gsl_rng_free(random);
    check_hard_case(&s, "noise near percolation", VOXHOM_LOAD_X);
}

static void separate_grains(void **state)
{
    (void)state;
    specimen s = specimen_of(6, 6, 6, 0, 1);
    gsl_rng *random = seeded_random(4);
    draw_separate_grains(&s, random, 3);
    gsl_rng_free(random);
    check_hard_case(&s, "separate grains", VOXHOM_LOAD_X);
}

int run_agreement_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_is_exact_on_layers_at_any_contrast),
        cmocka_unit_test(small_grids_agree_with_the_reference),
        cmocka_unit_test(many_phases_agree_with_the_reference),
        cmocka_unit_test(tiled_grids_agree_with_the_reference),
        cmocka_unit_test(large_grids_agree_with_a_tighter_solve),
        cmocka_unit_test(rare_cases_from_wider_sweeps),
        cmocka_unit_test(long_serpentine),
        cmocka_unit_test(very_long_serpentine),
        cmocka_unit_test(one_voxel_neck),
        cmocka_unit_test(noise_near_percolation),
        cmocka_unit_test(separate_grains),
    };
    return cmocka_run_group_tests_name("agreement", tests, NULL, NULL);
}
