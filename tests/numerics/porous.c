/* Insulators, clusters, cylindrical cores, and what the result says of a porous sample. */
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"

#include <math.h>
#include <string.h>

static void check_no_path(const specimen *s, const voxhom_options *options)
{
    trial t = trial_solve(s, options);
    for (int a = 0; a < 3; a++) {
        assert_true(t.result->tensor[a][a] == 0 && t.result->connected_fraction[a] == 0);
        assert_false(isfinite(t.result->tortuosity[a]));
        assert_true(t.result->loads[a]->converged);
        assert_int_equal(t.result->loads[a]->iterations, 0);
    }
    trial_destroy(&t);
}

static void without_a_path_the_answer_is_0_at_once(void **state)
{
    (void)state;
    const specimen empty = specimen_of(6, 7, 8, 0, 1);
    specimen closed = empty, across_the_face = empty;
    draw_box(&closed, (int[]){0, 1, 1}, (int[]){5, 6, 7}, 1);
    /* It touches both x faces, and is one cluster in a periodic cell, but does not wind. */
    draw_box(&across_the_face, (int[]){0, 2, 2}, (int[]){2, 4, 4}, 1);
    draw_box(&across_the_face, (int[]){3, 2, 2}, (int[]){6, 4, 4}, 1);
    for (int v = 0; v < VARIANTS_WITHOUT_SPECTRAL; v++) {
        const voxhom_options options = variant(v, 1e-6);
        check_no_path(&empty, &options);
        check_no_path(&closed, &options);
        check_no_path(&across_the_face, &options);
    }
}

static void only_finite_elements_conduct_through_a_corner(void **state)
{
    (void)state;
    specimen s = specimen_of(5, 5, 5, 0, 1);
    for (int i = 0; i < 5; i++)
        s.phase_of[voxel_at(&s, (int[]){i, i, i})] = 1;
    for (int v = 0; v < VARIANTS_WITHOUT_SPECTRAL; v++) {
        const voxhom_options options = variant(v, 1e-6);
        if (options.scheme == VOXHOM_SCHEME_FV) {
            check_no_path(&s, &options);
        } else {
            const voxhom_result r = solve(&s, &options);
            assert_true(r.tensor[2][2] > 1e-3);
            assert_near(r.connected_fraction[2], 0.04, 1e-15);
        }
    }
}

/* The channel passes through the cell twice in x before it closes, and once in y. */
static void a_channel_conducts_along_its_winding_alone(void **state)
{
    (void)state;
    specimen s = specimen_of(4, 8, 2, 0, 1);
    for (int step = 0; step < 16; step++)
        s.phase_of[voxel_at(&s, (int[]){(step + 1) / 2 % 4, step / 2, 0})] = 1;
    const double k = 8.0 * 8 / 16 / 64, want[3][3] = {{k, k, 0}, {k, k, 0}, {0, 0, 0}};
    for (int v = 0; v < 2; v++) {
        const voxhom_options options = variant(v, 1e-9);
        const voxhom_result r = solve(&s, &options);
        assert_tensor(r.tensor, want, 1e-9);
        assert_near(r.principal_values[0], 2 * k, 1e-8);
        assert_near(r.principal_values[1], 0, 1e-8);
    }
}

/* A straight channel of 40 voxels, and a closed pore of 10, in 400. */
static void tortuosity_counts_the_total_porosity(void **state)
{
    (void)state;
    specimen s = specimen_of(8, 5, 10, 0, 2.5);
    draw_box(&s, (int[]){1, 1, 0}, (int[]){3, 3, 10}, 1);
    draw_box(&s, (int[]){5, 1, 2}, (int[]){6, 3, 7}, 1);
    for (int v = 0; v < VARIANTS_WITHOUT_SPECTRAL; v++) {
        const voxhom_options options = variant(v, 1e-10);
        const voxhom_result r = solve(&s, &options);
        assert_near(r.porosity, 0.125, 1e-15);
        assert_near(r.connected_fraction[2], 0.1, 1e-15);
        assert_near(r.tensor[2][2], 0.25, 1e-10);
        assert_near(r.tortuosity[2], 1.25, 1e-9);
        assert_near(r.formation_factor[2], 10, 1e-8);
        assert_true(isinf(r.tortuosity[0]) && isinf(r.formation_factor[0]));
    }
    set_isotropic(&s, 0, 1);
    const voxhom_result r = solve(&s, NULL);
    assert_relative(r.tortuosity[1], (0.875 + 0.125 * 2.5) / r.tensor[1][1], 1e-14);
    assert_true(isnan(r.formation_factor[1]));
}

/* Phase 1 inside a cylinder along the axis, and phase 3 round it. */
static specimen core(int axis)
{
    specimen s = specimen_of(axis == 0 ? 6 : 11, axis == 1 ? 6 : 11, axis == 2 ? 6 : 11, 0, 2);
    set_isotropic(&s, 3, 0);
    FOR_EACH_VOXEL (&s, v, at)
        s.phase_of[v] = hypot(at[(axis + 1) % 3] - 5, at[(axis + 2) % 3] - 5) < 5.3 ? 1 : 3;
    return s;
}

static voxhom_options with_outside(int index)
{
    voxhom_options options = variant(index, 1e-9);
    options.has_outside = true;
    options.outside_label = 3;
    return options;
}

static const int SEALED_PLATES[] = {2, 3, 8, 9};

static void an_open_core_has_porosity_and_tortuosity_1(void **state)
{
    (void)state;
    for (int i = 0; i < 3 * COUNT(SEALED_PLATES); i++) {
        const int axis = i % 3;
        specimen s = core(axis);
        const voxhom_options options = with_outside(SEALED_PLATES[i / 3]);
        const voxhom_result r = solve(&s, &options);
        assert_int_equal(r.load_count, 1);
        assert_near(r.tensor[axis][axis], 2, 1e-8);
        assert_near(r.porosity, 1, 1e-15);
        assert_near(r.connected_fraction[axis], 1, 1e-15);
        assert_near(r.tortuosity[axis], 1, 1e-8);
        assert_near(r.wiener_lower[axis], 2, 1e-14);
    }
}

static void the_outside_counts_neither_as_volume_nor_as_area(void **state)
{
    (void)state;
    specimen s = core(2);
    double inside = 0;
    FOR_EACH_VOXEL (&s, v, at) {
        inside += s.phase_of[v] == 1;
        if (s.phase_of[v] == 1 && (at[0] + 2 * at[1] + 3 * at[2]) % 5 == 0)
            s.phase_of[v] = 0;
    }
    const double share = inside / voxel_count(&s);
    for (int i = 0; i < COUNT(SEALED_PLATES); i++) {
        voxhom_options options = with_outside(SEALED_PLATES[i]);
        options.bounds = true;
        options.loads = VOXHOM_LOAD_Z;
        const voxhom_result round = solve(&s, &options);
        options.has_outside = false;
        const voxhom_result box = solve(&s, &options);
        assert_relative(round.tensor[2][2], box.tensor[2][2] / share, 1e-8);
        assert_relative(round.bounds_lower[2], box.bounds_lower[2] / share, 1e-8);
        assert_relative(round.bounds_upper[2], box.bounds_upper[2] / share, 1e-8);
        assert_relative(round.porosity, box.porosity / share, 1e-14);
        assert_relative(round.tortuosity[2], box.tortuosity[2], 1e-8);
    }
}

static void check_refused(const specimen *s, const voxhom_options *options)
{
    trial t = trial_run(s, options);
    assert_in_range(t.status, VOXHOM_BAD_ARGUMENT, VOXHOM_BAD_DATA);
    trial_destroy(&t);
}

static void a_core_needs_plates_along_its_axis(void **state)
{
    (void)state;
    const specimen s = core(2);
    voxhom_options options = with_outside(0);
    check_refused(&s, &options);
    options = with_outside(2);
    options.loads = VOXHOM_LOAD_X;
    check_refused(&s, &options);
}

static bool warns_of_faces(const specimen *s, voxhom_boundary boundary)
{
    voxhom_options options = variant(0, 1e-2);
    options.boundary = boundary;
    trial t = trial_solve(s, &options);
    bool found = false;
    for (int i = 0; i < t.result->warning_count; i++)
        found |= strstr(t.result->warnings[i], "VOXHOM_BC_PLATES") != NULL;
    trial_destroy(&t);
    return found;
}

static void faces_that_do_not_match_bring_a_warning(void **state)
{
    (void)state;
    for (int seed = 1; seed <= 6; seed++) {
        specimen cell = specimen_of(36, 36, 36, 1, 3), cut = cell;
        gsl_rng *random = seeded_random(seed);
        draw_balls(&cell, random, 0.4, 5, 1);
        gsl_rng_free(random);
        cut.size[seed % 3] = 20;
        FOR_EACH_VOXEL (&cut, v, at)
            cut.phase_of[v] = cell.phase_of[voxel_at(&cell, at)];
        assert_false(warns_of_faces(&cell, VOXHOM_BC_PERIODIC));
        assert_true(warns_of_faces(&cut, VOXHOM_BC_PERIODIC));
        assert_false(warns_of_faces(&cut, VOXHOM_BC_PLATES));
    }
}

/* An interface that lies on the cell's face is no mismatch where one like it lies inside. */
static void regular_cells_bring_no_warning(void **state)
{
    (void)state;
    specimen layers = specimen_of(16, 16, 16, 1, 3), board = layers, ball = layers;
    FOR_EACH_VOXEL (&layers, v, at) {
        layers.phase_of[v] = at[2] < 8;
        board.phase_of[v] = (at[0] < 8) != (at[1] < 8);
    }
    draw_centred_ball(&ball, 0.25);
    const specimen noise = mixed_specimen(16, 16, 1, false);
    assert_false(warns_of_faces(&layers, VOXHOM_BC_PERIODIC));
    assert_false(warns_of_faces(&board, VOXHOM_BC_PERIODIC));
    assert_false(warns_of_faces(&ball, VOXHOM_BC_PERIODIC));
    assert_false(warns_of_faces(&noise, VOXHOM_BC_PERIODIC));
}

int run_porous_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_path_the_answer_is_0_at_once),
        cmocka_unit_test(only_finite_elements_conduct_through_a_corner),
        cmocka_unit_test(a_channel_conducts_along_its_winding_alone),
        cmocka_unit_test(tortuosity_counts_the_total_porosity),
        cmocka_unit_test(an_open_core_has_porosity_and_tortuosity_1),
        cmocka_unit_test(the_outside_counts_neither_as_volume_nor_as_area),
        cmocka_unit_test(a_core_needs_plates_along_its_axis),
        cmocka_unit_test(faces_that_do_not_match_bring_a_warning),
        cmocka_unit_test(regular_cells_bring_no_warning),
    };
    return cmocka_run_group_tests_name("porous", tests, NULL, NULL);
}
