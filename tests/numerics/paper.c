/* The claims of Vondrejc, Zeman and Marek, as docs/paper.md lists them. */
#include "tests/numerics/groups.h"
#include "tests/numerics/reference.h"
#include "tests/numerics/solving.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static specimen sphere(int n, double rho)
{
    specimen s = specimen_of(n, n, n, 1, rho);
    set_tensor(&s, 0, (double[]){1, 1, 1, 0.2, 0.2, 0.2});
    draw_centred_ball(&s, 0.25);
    return s;
}

static voxhom_options collocation(voxhom_method method, double omega)
{
    voxhom_options options = variant(VARIANTS - 1, 1e-6);
    options.method = method;
    options.omega = omega;
    options.stop = VOXHOM_STOP_RESIDUAL;
    options.loads = VOXHOM_LOAD_X;
    return options;
}

static double steps(const specimen *s, voxhom_method method, double omega)
{
    const voxhom_options options = collocation(method, omega);
    trial t = trial_solve(s, &options);
    const double count = (double)t.result->loads[0]->iterations;
    trial_destroy(&t);
    return count;
}

/* Rounding moves the count of a long CG run by a few percent. */
static void check_steps(double rho, double cg, double basic)
{
    if (SANITIZED && rho > 10)
        skip(); /* only more steps through the same code */
    const specimen s = sphere(32, rho);
    assert_near(steps(&s, VOXHOM_METHOD_CG, 0.5), cg, floor(0.04 * cg));
    assert_near(steps(&s, VOXHOM_METHOD_BASIC, 0.5), basic, 1);
}

static void cg_needs_36_percent_of_the_basic_steps_at_contrast_10(void **state)
{
    (void)state;
    check_steps(10, 22, 61);
}

static void cg_needs_13_percent_at_contrast_100(void **state)
{
    (void)state;
    check_steps(100, 61, 466);
}

static void cg_needs_4_and_a_half_percent_at_contrast_1000(void **state)
{
    (void)state;
    check_steps(1000, 159, 3517);
}

static double *iterate(const specimen *s, voxhom_method method, double omega, int m,
                       voxhom_field field)
{
    voxhom_options options = collocation(method, omega);
    options.tolerance = 1e-13;
    options.max_iterations = m;
    options.keep_fields = true;
    trial t = trial_run(s, &options);
    assert_int_equal(t.status, VOXHOM_NOT_CONVERGED);
    assert_int_equal(t.result->loads[0]->iterations, m);
    double *values = trial_field(&t, 0, field);
    trial_destroy(&t);
    return values;
}

/* Frees `b`. */
static double distance(const specimen *s, const double *a, double *b)
{
    double largest = 0;
    for (int i = 0; i < 3 * voxel_count(s); i++)
        largest = isnan(b[i]) ? INFINITY : fmax(largest, fabs(a[i] - b[i]));
    free(b);
    return largest;
}

static void krylov_iterates_are_the_same_for_every_reference_medium(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(8, 7, 6, true);
    for (int m = 1; m <= 9; m += 2) {
        double *cg = iterate(&s, VOXHOM_METHOD_CG, 0.5, m, VOXHOM_FIELD_E);
        for (int method = VOXHOM_METHOD_CG_LS; method <= VOXHOM_METHOD_BICG; method++)
            for (int i = 1; i <= 9; i += 4)
                assert_near(distance(&s, cg, iterate(&s, method, 0.1 * i, m, VOXHOM_FIELD_E)), 0,
                            1e-9);
        assert_true(distance(&s, cg, iterate(&s, VOXHOM_METHOD_CG, 0.5, m + 1, VOXHOM_FIELD_E)) >
                    1e-3);
        free(cg);
    }
}

static void basic_scheme_depends_on_the_reference_medium(void **state)
{
    (void)state;
    const specimen s = sphere(12, 10);
    assert_true(steps(&s, VOXHOM_METHOD_BASIC, 1) > 1.5 * steps(&s, VOXHOM_METHOD_BASIC, 0.5));
    voxhom_options options = collocation(VOXHOM_METHOD_BASIC, 0.2);
    for (int stop = VOXHOM_STOP_TENSOR; stop <= VOXHOM_STOP_RESIDUAL; stop++) {
        options.stop = stop;
        trial t = trial_run(&s, &options);
        assert_int_equal(t.status, VOXHOM_NOT_CONVERGED);
        assert_non_null(strstr(t.error.message, "omega"));
        assert_in_range(t.result->loads[0]->iterations, 1, 100);
        trial_destroy(&t);
    }
}

/* Of the fluctuations e - e0 and potential + e0 . x, under the load x. */
static void fourier_coefficients(const specimen *s, const double *e, const double *potential,
                                 const int index[3], double complex coefficients[4])
{
    FOR_EACH_VOXEL (s, v, at) {
        double turns = 0;
        for (int a = 0; a < 3; a++)
            turns += (double)(index[a] * at[a]) / s->size[a];
        const double complex wave = cexp(-2 * M_PI * I * turns) / voxel_count(s);
        for (int a = 0; a < 3; a++)
            coefficients[a] += wave * (e[3 * v + a] - (a == 0));
        coefficients[3] += wave * (potential[v] + (at[0] + 0.5) * s->voxel_size[0]);
    }
}

/* The range of P holds the gradients of trigonometric polynomials without a Nyquist term. */
static void every_iterate_less_e0_lies_in_the_range_of_p(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(6, 5, 4, true);
    for (int method = VOXHOM_METHOD_CG; method <= VOXHOM_METHOD_BICG; method++) {
        double *e = iterate(&s, method, 0.6, 4, VOXHOM_FIELD_E), size = 0;
        double *potential = iterate(&s, method, 0.6, 4, VOXHOM_FIELD_POTENTIAL);
        FOR_EACH_VOXEL (&s, frequency, index) {
            double complex c[4] = {0};
            fourier_coefficients(&s, e, potential, index, c);
            for (int a = 0; a < 3; a++) {
                const int n = s.size[a], k = 2 * index[a] < n ? index[a] : index[a] - n;
                const double xi = 2 * M_PI * k / (n * s.voxel_size[a]);
                assert_near(cabs(c[a] + I * xi * c[3]), 0, 1e-12);
                if (2 * index[a] == n)
                    assert_near(cabs(c[3]), 0, 1e-12);
            }
            size += cabs(c[3]);
        }
        assert_true(size > 0.1);
        free(e);
        free(potential);
    }
}

static void every_method_meets_the_tolerance_of_the_tensor(void **state)
{
    (void)state;
    specimen s = mixed_specimen(5, 4, 6, true);
    set_isotropic(&s, 1, 40);
    voxhom_options options = variant(VARIANTS - 1, 0);
    const reference want = reference_solve(&s, &options, NULL);
    for (int method = VOXHOM_METHOD_CG; method <= VOXHOM_METHOD_BICG; method++) {
        for (int decades = 2; decades <= 10; decades += 4) {
            options.method = method;
            options.tolerance = pow(10, -decades);
            options.omega = decades == 6 ? 0.9 : 0.5;
            const voxhom_result got = solve(&s, &options);
            assert_tensor(got.tensor, want.tensor, options.tolerance);
        }
    }
}

int run_paper_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cg_needs_36_percent_of_the_basic_steps_at_contrast_10),
        cmocka_unit_test(cg_needs_13_percent_at_contrast_100),
        cmocka_unit_test(cg_needs_4_and_a_half_percent_at_contrast_1000),
        cmocka_unit_test(krylov_iterates_are_the_same_for_every_reference_medium),
        cmocka_unit_test(basic_scheme_depends_on_the_reference_medium),
        cmocka_unit_test(every_iterate_less_e0_lies_in_the_range_of_p),
        cmocka_unit_test(every_method_meets_the_tolerance_of_the_tensor),
    };
    return cmocka_run_group_tests_name("paper", tests, NULL, NULL);
}
