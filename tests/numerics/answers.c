/* Geometries whose tensor is known in closed form, and the bounds round it. */
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"

#include <math.h>

static voxhom_options periodic(voxhom_scheme scheme)
{
    voxhom_options options = VOXHOM_OPTIONS_INIT;
    options.scheme = scheme;
    options.loads = VOXHOM_LOAD_X;
    options.tolerance = 1e-8;
    options.threads = 1;
    return options;
}

static void layers_are_exact(void **state)
{
    (void)state;
    const double k[3] = {0.5, 20, 3}, thickness[3] = {2, 4, 1};
    double series = 0, parallel = 0;
    for (int p = 0; p < 3; p++) {
        series += thickness[p] / 7 / k[p];
        parallel += thickness[p] / 7 * k[p];
    }
    for (int axis = 0; axis < 3; axis++) {
        specimen s =
            specimen_of(axis == 0 ? 7 : 4, axis == 1 ? 7 : 5, axis == 2 ? 7 : 2, k[0], k[1]);
        set_isotropic(&s, 2, k[2]);
        s.voxel_size[1] = 2.5;
        FOR_EACH_VOXEL (&s, v, at)
            s.phase_of[v] = (at[axis] >= 2) + (at[axis] >= 6);
        for (int v = 0; v < VARIANTS; v++) {
            const voxhom_options options = variant(v, 1e-12);
            const voxhom_result r = solve(&s, &options);
            for (int a = 0; a < 3; a++) {
                assert_relative(r.tensor[a][a], a == axis ? 1 / series : parallel, 1e-12);
                assert_relative(r.wiener_lower[a], 1 / series, 1e-14);
                assert_relative(r.wiener_upper[a], parallel, 1e-14);
            }
        }
    }
}

/* The tensor is 5 n n' + 2 m m' + 1 z z', with n and m the diagonals of the xy plane. */
static void one_phase_gives_its_own_tensor_and_axes(void **state)
{
    (void)state;
    specimen s = specimen_of(4, 3, 5, 1, 1);
    set_tensor(&s, 0, (double[]){3.5, 3.5, 1, 0, 0, 1.5});
    const double tensor[3][3] = {{3.5, 1.5, 0}, {1.5, 3.5, 0}, {0, 0, 1}}, values[3] = {5, 2, 1};
    const double axes[3][3] = {{M_SQRT1_2, M_SQRT1_2, 0}, {M_SQRT1_2, -M_SQRT1_2, 0}, {0, 0, 1}};
    const voxhom_result r = solve(&s, NULL);
    assert_tensor(r.tensor, tensor, 1e-14);
    for (int i = 0; i < 3; i++) {
        const double *axis = r.principal_axes[i];
        assert_near(r.principal_values[i], values[i], 1e-13);
        assert_near(fabs(axis[0] * axes[i][0] + axis[1] * axes[i][1] + axis[2] * axes[i][2]), 1,
                    1e-13);
    }
}

static void hashin_shtrikman_bounds_hold_a_sphere(void **state)
{
    (void)state;
    specimen s = specimen_of(16, 16, 16, 2, 20);
    draw_centred_ball(&s, 0.3);
    double f = 0;
    for (int v = 0; v < voxel_count(&s); v++)
        f += s.phase_of[v] / 4096.0;
    const voxhom_options options = periodic(VOXHOM_SCHEME_FE);
    const voxhom_result r = solve(&s, &options);
    assert_relative(r.hashin_shtrikman_lower, 2 + f / (1 / 18.0 + (1 - f) / 6), 1e-13);
    assert_relative(r.hashin_shtrikman_upper, 20 + (1 - f) / (-1 / 18.0 + f / 60), 1e-13);
    assert_true(r.hashin_shtrikman_lower < r.tensor[0][0]);
    assert_true(r.tensor[0][0] < r.hashin_shtrikman_upper);
}

/* Rows k[0] k[1] and k[3] k[2]. */
static specimen four_squares(int n, const double k[4])
{
    specimen s = specimen_of(n, n, 1, 1, 1);
    for (int p = 0; p < 4; p++)
        set_isotropic(&s, p, k[p]);
    FOR_EACH_VOXEL (&s, v, at)
        s.phase_of[v] = 2 * at[1] < n ? 2 * at[0] >= n : 3 - (2 * at[0] >= n);
    return s;
}

/* The voxel geometry is the exact one at every size, so each bracket holds the answer, lies inside
 * the one before, and is narrower by `shrink` at least. Collocation converges too. */
static void check_squares(const double k[4], double exact, double shrink)
{
    double lower = 0, upper = INFINITY, spectral_error = INFINITY;
    for (int n = 4; n <= 128; n *= 2) {
        const specimen s = four_squares(n, k);
        voxhom_options options = periodic(VOXHOM_SCHEME_SPECTRAL);
        options.bounds = true;
        const voxhom_result r = solve(&s, &options);
        assert_true(lower < r.bounds_lower[0] && r.bounds_lower[0] < exact);
        assert_true(exact < r.bounds_upper[0] && r.bounds_upper[0] < upper);
        assert_true(r.bounds_upper[0] - r.bounds_lower[0] < (upper - lower) / shrink);
        assert_true(fabs(r.tensor[0][0] - exact) < spectral_error);
        lower = r.bounds_lower[0];
        upper = r.bounds_upper[0];
        spectral_error = fabs(r.tensor[0][0] - exact);
    }
}

static void square_inclusion_of_obnosov(void **state)
{
    (void)state;
    check_squares((double[]){1, 10, 1, 1}, sqrt(31.0 / 13), 2);
    check_squares((double[]){2, 0.02, 2, 2}, 2 * sqrt(2.06 / 6.02), 2);
    const specimen s = four_squares(64, (double[]){1, 10, 1, 1});
    voxhom_options options = periodic(VOXHOM_SCHEME_FV);
    options.bounds = true;
    const voxhom_result r = solve(&s, &options);
    assert_near(r.bounds_lower[0], 1.542579, 1e-6);
    assert_near(r.bounds_upper[0], 1.544958, 1e-6);
}

static void checkerboard_of_keller_and_dykhne(void **state)
{
    (void)state;
    check_squares((double[]){1, 10, 1, 10}, sqrt(10), 1.5);
}

static void four_squares_of_mortola_and_steffe(void **state)
{
    (void)state;
    const double p = 1, q = 7, r = 2, s = 4;
    const double square = (p + s) * (q + r) / ((p + q) * (r + s)) *
                          (p * q * r + p * q * s + p * r * s + q * r * s) / (p + q + r + s);
    check_squares((double[]){p, q, r, s}, sqrt(square), 1.8);
}

/* An unconverged fv lies above its own answer, here above the exact one too. */
static void bounds_allow_for_the_iteration_error(void **state)
{
    (void)state;
    const specimen s = four_squares(128, (double[]){1, 10, 1, 1});
    const double exact = sqrt(31.0 / 13);
    for (int v = 0; v < VARIANTS; v += v % 2 ? 5 : 1) {
        for (int decades = 1; decades <= 4; decades++) {
            voxhom_options options = variant(v, pow(10, -decades));
            options.bounds = true;
            const voxhom_result r = solve(&s, &options);
            for (int a = 0; a < 2; a++)
                assert_true(r.bounds_lower[a] < exact && exact < r.bounds_upper[a]);
            assert_true(r.bounds_lower[2] <= 3.25 && 3.25 <= r.bounds_upper[2]);
        }
    }
}

static void bounds_hold_between_plates_and_round_pores(void **state)
{
    (void)state;
    specimen coarse = specimen_of(5, 4, 6, 0, 1), fine = specimen_of(15, 12, 18, 0, 1);
    gsl_rng *random = seeded_random(5);
    draw_noise(&coarse, random, 0.6, 1);
    gsl_rng_free(random);
    FOR_EACH_VOXEL (&fine, v, at)
        fine.phase_of[v] =
            coarse.phase_of[voxel_at(&coarse, (int[]){at[0] / 3, at[1] / 3, at[2] / 3})];
    for (int v = 0; v < 6; v++) {
        voxhom_options options = variant(v, 1e-6);
        options.bounds = true;
        const voxhom_result wide = solve(&coarse, &options), narrow = solve(&fine, &options);
        for (int a = 0; a < 3; a++) {
            assert_true(wide.bounds_lower[a] < narrow.bounds_lower[a]);
            assert_true(narrow.bounds_lower[a] < narrow.bounds_upper[a]);
            assert_true(narrow.bounds_upper[a] < wide.bounds_upper[a]);
        }
    }
}

static double error_of_ball(int n, bool flat, double fraction, double k, double exact,
                            voxhom_scheme scheme)
{
    specimen s = specimen_of(n, n, flat ? 1 : n, 1, k);
    draw_centred_ball(&s, fraction);
    voxhom_options options = periodic(scheme);
    options.tolerance = 1e-5;
    return fabs(solve(&s, &options).tensor[0][0] / exact - 1);
}

/* A round surface in voxels converges at first order, so a grid four times finer must at least
 * halve the error, and leave no more than a layer of one voxel would cause. */
static void check_ball(int n, bool flat, double fraction, double k, double exact)
{
    const int last = k > 0 ? VOXHOM_SCHEME_SPECTRAL : VOXHOM_SCHEME_FE;
    for (int scheme = VOXHOM_SCHEME_FV; scheme <= last; scheme++) {
        const double error = error_of_ball(n, flat, fraction, k, exact, scheme);
        assert_near(error, 0, 1.0 / n);
        assert_near(error, 0, error_of_ball(n / 4, flat, fraction, k, exact, scheme) / 2);
    }
}

static void cylinders_of_rayleigh(void **state)
{
    (void)state;
    check_ball(256, true, 0.5, 10, 2.415467);
}

static void spheres_of_sangani_and_acrivos(void **state)
{
    (void)state;
    check_ball(48, false, 0.2, 10, 1.5317);
    check_ball(48, false, 0.3, 10, 1.8877);
    check_ball(48, false, 0.2, 0, 0.7267);
    check_ball(48, false, 0.3, 0, 0.6057);
}

int run_answers_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_are_exact),
        cmocka_unit_test(one_phase_gives_its_own_tensor_and_axes),
        cmocka_unit_test(hashin_shtrikman_bounds_hold_a_sphere),
        cmocka_unit_test(square_inclusion_of_obnosov),
        cmocka_unit_test(checkerboard_of_keller_and_dykhne),
        cmocka_unit_test(four_squares_of_mortola_and_steffe),
        cmocka_unit_test(bounds_allow_for_the_iteration_error),
        cmocka_unit_test(bounds_hold_between_plates_and_round_pores),
        cmocka_unit_test(cylinders_of_rayleigh),
        cmocka_unit_test(spheres_of_sangani_and_acrivos),
    };
    return cmocka_run_group_tests_name("answers", tests, NULL, NULL);
}
