/* The local fields. */
#include "tests/numerics/groups.h"
#include "tests/numerics/reference.h"
#include "tests/numerics/solving.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A field's error is the square root of the tensor's, and a single voxel's is larger still. */
static const double TOLERANCE = 1e-13, SLACK = 1e-4;

typedef struct {
    double *e, *j, *potential;
} fields;

static fields fields_of(const trial *t, int load)
{
    return (fields){trial_field(t, load, VOXHOM_FIELD_E), trial_field(t, load, VOXHOM_FIELD_J),
                    trial_field(t, load, VOXHOM_FIELD_POTENTIAL)};
}

static void free_fields(fields *f)
{
    free(f->e);
    free(f->j);
    free(f->potential);
}

static voxhom_options keeping_fields(int index)
{
    voxhom_options options = variant(index, TOLERANCE);
    options.keep_fields = true;
    return options;
}

static specimen specimen_for(const voxhom_options *options)
{
    return mixed_specimen(5, 4, 6, options->scheme != VOXHOM_SCHEME_FV);
}

static double mean(const specimen *s, const double *vectors, int component)
{
    double sum = 0;
    for (int v = 0; v < voxel_count(s); v++)
        sum += vectors[3 * v + component];
    return sum / voxel_count(s);
}

static void check_currents(const specimen *s, const fields *f, const double *want)
{
    for (int v = 0; v < voxel_count(s); v++) {
        for (int a = 0; a < 3; a++) {
            double product = 0;
            for (int b = 0; b < 3; b++)
                product += conductivity_at(s, v, a, b) * f->e[3 * v + b];
            assert_near(f->j[3 * v + a], product, 1e-11);
            assert_near(f->j[3 * v + a], want[3 * v + a], SLACK);
        }
    }
}

static void j_is_l_times_e_and_equals_the_reference(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS + VARIANTS_WITHOUT_SPECTRAL; v++) {
        const voxhom_options options = keeping_fields(v % VARIANTS);
        specimen s = specimen_for(&options);
        if (v >= VARIANTS)
            set_isotropic(&s, 0, 0);
        double *want = test_calloc(9 * voxel_count(&s), sizeof *want);
        reference_solve(&s, &options, want);
        trial t = trial_solve(&s, &options);
        for (int load = 0; load < 3; load++) {
            fields f = fields_of(&t, load);
            check_currents(&s, &f, want + 3 * load * voxel_count(&s));
            free_fields(&f);
        }
        trial_destroy(&t);
        test_free(want);
    }
}

static void means_are_the_load_and_its_current(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v++) {
        const voxhom_options options = keeping_fields(v);
        const bool periodic = options.boundary == VOXHOM_BC_PERIODIC;
        const specimen s = specimen_for(&options);
        trial t = trial_solve(&s, &options);
        for (int load = 0; load < 3; load++) {
            fields f = fields_of(&t, load);
            for (int a = 0; a < 3; a++) {
                assert_true(t.result->loads[load]->e0[a] == (a == load));
                assert_near(mean(&s, f.j, a), t.result->loads[load]->mean_j[a], SLACK);
                if (a == load || periodic) {
                    assert_near(mean(&s, f.e, a), a == load, 1e-10);
                    assert_near(mean(&s, f.j, a), t.result->tensor[a][load], SLACK);
                }
            }
            free_fields(&f);
        }
        trial_destroy(&t);
    }
}

/* Through the face between two voxels. */
static double link_current(const specimen *s, const fields *f, int axis, int low, int high)
{
    const double resistance =
        (1 / conductivity_at(s, low, axis, axis) + 1 / conductivity_at(s, high, axis, axis)) / 2;
    return (f->potential[low] - f->potential[high]) / (resistance * s->voxel_size[axis]);
}

static void check_gradient(const specimen *s, const fields *f, voxhom_scheme scheme)
{
    FOR_EACH_VOXEL (s, v, at) {
        for (int a = 0; a < 3; a++) {
            const int low = voxel_beside(s, at, a, -1), high = voxel_beside(s, at, a, 1);
            if (low > v || high < v)
                continue;
            if (scheme == VOXHOM_SCHEME_FV)
                assert_near(link_current(s, f, a, low, v) + link_current(s, f, a, v, high),
                            2 * f->j[3 * v + a], 1e-9);
            else
                assert_near((f->potential[v] - f->potential[high]) / s->voxel_size[a],
                            (f->e[3 * v + a] + f->e[3 * high + a]) / 2, 1e-9);
        }
    }
}

static void e_is_minus_the_gradient_of_the_potential(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS_WITHOUT_SPECTRAL; v++) {
        const voxhom_options options = keeping_fields(v);
        const specimen s = specimen_for(&options);
        trial t = trial_solve(&s, &options);
        for (int load = 0; load < 3; load++) {
            fields f = fields_of(&t, load);
            check_gradient(&s, &f, options.scheme);
            free_fields(&f);
        }
        trial_destroy(&t);
    }
}

static void potential_of_one_phase_falls_from_0_at_the_corner(void **state)
{
    (void)state;
    specimen s = specimen_of(3, 4, 5, 2, 2);
    s.voxel_size[2] = 0.25;
    for (int index = 0; index < VARIANTS; index++) {
        const voxhom_options options = keeping_fields(index);
        trial t = trial_solve(&s, &options);
        for (int a = 0; a < 3; a++) {
            fields f = fields_of(&t, a);
            FOR_EACH_VOXEL (&s, v, at)
                assert_near(f.potential[v], -(at[a] + 0.5) * s.voxel_size[a], SLACK);
            free_fields(&f);
        }
        trial_destroy(&t);
    }
}

/* A channel along x, with a dead end on it, and a closed pore. */
static void where_no_current_can_pass_the_potential_is_nan(void **state)
{
    (void)state;
    specimen s = specimen_of(6, 7, 5, 0, 3);
    set_isotropic(&s, 2, 3);
    draw_box(&s, (int[]){0, 1, 1}, (int[]){6, 2, 2}, 1);
    draw_box(&s, (int[]){2, 2, 1}, (int[]){3, 4, 2}, 1);
    draw_box(&s, (int[]){1, 4, 3}, (int[]){4, 6, 4}, 2);
    for (int index = 0; index < VARIANTS_WITHOUT_SPECTRAL; index++) {
        const voxhom_options options = keeping_fields(index);
        trial t = trial_solve(&s, &options);
        for (int load = 0; load < 3; load++) {
            fields f = fields_of(&t, load);
            for (int v = 0; v < voxel_count(&s); v++) {
                const bool live = load == 0 && s.phase_of[v] == 1;
                assert_true(live ? isfinite(f.potential[v]) : isnan(f.potential[v]));
                for (int a = 0; a < 3 && !live; a++)
                    assert_true(f.e[3 * v + a] == 0 && f.j[3 * v + a] == 0);
            }
            free_fields(&f);
        }
        trial_destroy(&t);
    }
}

/* Two channels that each wind round the cell, one in x and one in y. */
static void a_cluster_is_live_only_under_the_loads_it_carries(void **state)
{
    (void)state;
    specimen s = specimen_of(5, 6, 5, 0, 3);
    set_isotropic(&s, 2, 3);
    draw_box(&s, (int[]){0, 1, 1}, (int[]){5, 3, 2}, 1);
    draw_box(&s, (int[]){1, 0, 3}, (int[]){3, 6, 4}, 2);
    for (int index = 0; index < VARIANTS_WITHOUT_SPECTRAL; index++) {
        const voxhom_options options = keeping_fields(index);
        trial t = trial_solve(&s, &options);
        for (int load = 0; load < 2; load++) {
            fields f = fields_of(&t, load);
            for (int v = 0; v < voxel_count(&s); v++) {
                const bool live = s.phase_of[v] == 1 + load;
                assert_int_equal(isnan(f.potential[v]) != 0, !live);
                assert_near(f.j[3 * v + load], live ? 3 : 0, SLACK);
            }
            free_fields(&f);
        }
        trial_destroy(&t);
    }
}

static void slices_in_single_precision_equal_the_whole(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v++) {
        voxhom_options options = keeping_fields(v);
        options.tolerance = 1e-4;
        const specimen s = specimen_for(&options);
        trial t = trial_solve(&s, &options);
        for (int field = VOXHOM_FIELD_E; field <= VOXHOM_FIELD_POTENTIAL; field++) {
            double *whole = trial_field(&t, 2, field);
            const int plane = s.size[0] * s.size[1] * (field == VOXHOM_FIELD_POTENTIAL ? 1 : 3);
            float *slice = test_malloc(plane * sizeof *slice);
            for (int z = s.size[2] - 1; z >= 0; z--) {
                assert_int_equal(
                    voxhom_solver_field(t.solver, 2, field, z, 1, slice, VOXHOM_FLOAT32, NULL),
                    VOXHOM_OK);
                for (int i = 0; i < plane; i++)
                    assert_near(slice[i], whole[z * plane + i], 1e-5);
            }
            test_free(slice);
            free(whole);
        }
        trial_destroy(&t);
    }
}

static void check_prescribed_field(const specimen *s, voxhom_options options, const double e0[3])
{
    const int n = 3 * voxel_count(s);
    double *want = test_calloc(3 * n, sizeof *want);
    const reference unit = reference_solve(s, &options, want);
    for (int i = 0; i < n; i++)
        want[i] = e0[0] * want[i] + e0[1] * want[n + i] + e0[2] * want[2 * n + i];
    memcpy(options.e0, e0, sizeof options.e0);
    trial t = trial_solve(s, &options);
    assert_int_equal(t.result->load_count, 1);
    assert_int_equal(t.result->loads[0]->axis, -1);
    assert_memory_equal(t.result->loads[0]->e0, e0, sizeof options.e0);
    for (int a = 0; a < 3; a++) {
        const double *row = unit.tensor[a];
        assert_near(t.result->loads[0]->mean_j[a], row[0] * e0[0] + row[1] * e0[1] + row[2] * e0[2],
                    SLACK);
    }
    fields f = fields_of(&t, 0);
    check_currents(s, &f, want);
    free_fields(&f);
    trial_destroy(&t);
    test_free(want);
}

static void a_prescribed_field_is_the_sum_of_unit_loads(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v += v % 2 ? 5 : 1) {
        const voxhom_options options = keeping_fields(v);
        specimen s = specimen_for(&options);
        check_prescribed_field(&s, options, (double[]){0.3, -2, 0.7});
        set_isotropic(&s, 0, options.scheme == VOXHOM_SCHEME_SPECTRAL ? 1e-3 : 0);
        check_prescribed_field(&s, options, (double[]){0, -0.5, 1.5});
    }
}

/* The channel winds along (1, 1, 0), so the field (1, -1, 0) drives nothing through it. */
static void a_field_across_the_only_path_drives_no_current(void **state)
{
    (void)state;
    specimen s = specimen_of(6, 6, 3, 0, 1);
    FOR_EACH_VOXEL (&s, v, at)
        s.phase_of[v] = at[2] == 1 && (at[0] == at[1] || at[0] == (at[1] + 1) % 6);
    for (int v = 0; v < VARIANTS_WITHOUT_SPECTRAL; v += v % 2 ? 5 : 1) {
        voxhom_options options = keeping_fields(v);
        options.tolerance = 1e-10;
        check_prescribed_field(&s, options, (double[]){1, -1, 0});
        check_prescribed_field(&s, options, (double[]){2, 1, 1});
    }
}

int run_fields_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(j_is_l_times_e_and_equals_the_reference),
        cmocka_unit_test(means_are_the_load_and_its_current),
        cmocka_unit_test(e_is_minus_the_gradient_of_the_potential),
        cmocka_unit_test(potential_of_one_phase_falls_from_0_at_the_corner),
        cmocka_unit_test(where_no_current_can_pass_the_potential_is_nan),
        cmocka_unit_test(a_cluster_is_live_only_under_the_loads_it_carries),
        cmocka_unit_test(slices_in_single_precision_equal_the_whole),
        cmocka_unit_test(a_prescribed_field_is_the_sum_of_unit_loads),
        cmocka_unit_test(a_field_across_the_only_path_drives_no_current),
    };
    return cmocka_run_group_tests_name("fields", tests, NULL, NULL);
}
