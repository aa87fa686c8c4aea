/* The sub-volumes' layout and the statistics of voxhom-rev, without a solver. */
#include "analysis/statistics.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

enum {
    SIZES = 6
};

static const double edges[SIZES] = {8, 12, 16, 24, 32, 48}, whole_voxels = 96.0 * 96 * 96;
static const int64_t counts[SIZES] = {64, 64, 64, 64, 27, 8};

/* Values about 1 with the variance `strength` x voxels^-exponent. */
static void draw(gsl_rng *random, double strength, double exponent, voxhom_scatter sizes[SIZES])
{
    for (int i = 0; i < SIZES; i++) {
        const double voxels = pow(edges[i], 3);
        double values[64];
        for (int64_t k = 0; k < counts[i]; k++)
            values[k] = 1 + gsl_ran_gaussian(random, sqrt(strength * pow(voxels, -exponent)));
        sizes[i] = vh_scatter_of(values, counts[i], voxels);
    }
}

static voxhom_finding judge(const voxhom_scatter sizes[SIZES], double wanted)
{
    return vh_judge(sizes, SIZES, sizes[SIZES - 1].mean, whole_voxels, wanted);
}

static void scatter_has_students_interval(void **state)
{
    (void)state;
    const voxhom_scatter scatter = vh_scatter_of((double[]){1, 2, 3, 6}, 4, 10);
    assert_true(fabs(scatter.mean - 3) < 1e-14);
    assert_true(fabs(scatter.deviation - sqrt(14.0 / 3)) < 1e-14);
    assert_true(fabs(scatter.upper - 3 - 3.182446 * sqrt(14.0 / 3) / 2) < 1e-5);
    assert_true(fabs(scatter.upper + scatter.lower - 6) < 1e-14);
}

static void intervals_hold_the_truth_as_often_as_they_say(void **state)
{
    const int trials = 1200;
    const double strength = 2, exponent = 0.8, wanted = 0.02;
    const double needed = pow(strength * pow(1.959964 / wanted, 2), 1 / exponent);
    int exponent_held = 0, size_held = 0;
    double exponent_sum = 0;
    for (int trial = 0; trial < trials; trial++) {
        voxhom_scatter sizes[SIZES];
        draw(*state, strength, exponent, sizes);
        const voxhom_finding finding = judge(sizes, wanted);
        exponent_sum += finding.exponent.best;
        exponent_held += finding.exponent.lower < exponent && exponent < finding.exponent.upper;
        size_held += finding.needed.lower < needed && needed < finding.needed.upper;
    }
    assert_true(fabs(exponent_sum / trials - exponent) < 0.015);
    assert_in_range(exponent_held, 0.92 * trials, 0.99 * trials);
    assert_in_range(size_held, 0.92 * trials, 0.99 * trials);
}

static void verdict_follows_the_wanted_precision(void **state)
{
    voxhom_scatter sizes[SIZES];
    draw(*state, 10, 1, sizes);
    const double precision = judge(sizes, 0.02).precision.best;
    assert_int_equal(judge(sizes, 3 * precision).verdict, VOXHOM_LARGE_ENOUGH);
    assert_int_equal(judge(sizes, precision).verdict, VOXHOM_BORDERLINE);
    assert_int_equal(judge(sizes, precision / 3).verdict, VOXHOM_TOO_SMALL);
    assert_true(fabs(judge(sizes, precision).needed.best / whole_voxels - 1) < 0.01);
    assert_true(isinf(judge(sizes, precision / 100).needed.best));
}

static void doubtful_data_gives_no_verdict(void **state)
{
    voxhom_scatter sizes[SIZES];
    draw(*state, 1e-4, -0.1, sizes);
    assert_int_equal(judge(sizes, 0.5).verdict, VOXHOM_SCATTER_STAYS);
    assert_true(isnan(judge(sizes, 0.5).needed.best));

    draw(*state, 1, 1, sizes);
    assert_int_equal(vh_judge(sizes, SIZES, 1, whole_voxels, 0.02).verdict, VOXHOM_LARGE_ENOUGH);
    assert_int_equal(vh_judge(sizes, SIZES, 0.9, whole_voxels, 0.02).verdict, VOXHOM_MEAN_DRIFTS);
    assert_int_equal(vh_judge(sizes, SIZES, 0, whole_voxels, 0.02).verdict, VOXHOM_VALUE_IS_ZERO);
    assert_int_equal(vh_judge(sizes + 4, 2, 1, whole_voxels, 0.02).verdict, VOXHOM_TOO_FEW_SIZES);
}

static void check_tiles_lie_apart(const vh_tiling *tiling, int64_t edge)
{
    const int64_t *whole = tiling->size;
    bool *taken = test_calloc((size_t)(whole[0] * whole[1] * whole[2]), sizeof *taken);
    int64_t size[3], origin[3];
    vh_tile_size(tiling, edge, size);
    const int64_t voxels = size[0] * size[1] * size[2];
    assert_true(fabs(vh_edge_of(tiling, (double)voxels) - (double)edge) < 1e-9);
    for (int64_t tile = 0; tile < vh_tile_count(tiling, edge); tile++) {
        vh_tile_origin(tiling, edge, tile, origin);
        for (int axis = 0; axis < 3; axis++)
            assert_in_range(origin[axis], 0, whole[axis] - size[axis]);
        for (int64_t i = 0; i < voxels; i++) {
            const int64_t x = origin[0] + i % size[0], y = origin[1] + i / size[0] % size[1],
                          z = origin[2] + i / size[0] / size[1];
            assert_false(taken[(z * whole[1] + y) * whole[0] + x]);
            taken[(z * whole[1] + y) * whole[0] + x] = true;
        }
    }
    test_free(taken);
}

static void tiles_never_overlap(void **state)
{
    (void)state;
    /* The last number is the largest edge. */
    const int64_t samples[][4] = {
        {37, 41, 45, 18}, {60, 50, 1, 16}, {70, 5, 64, 21}, {6, 7, 200, 25}};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        const vh_tiling tiling = vh_tiling_of(samples[i]);
        int64_t chosen[VOXHOM_MAX_STUDY_SIZES];
        const int count = vh_default_edges(&tiling, chosen);
        assert_in_range(count, 5, 6);
        assert_int_equal(chosen[count - 1], samples[i][3]);
        for (int k = 0; k < count; k++)
            check_tiles_lie_apart(&tiling, chosen[k]);
    }
}

static int seed(void **state)
{
    *state = gsl_rng_alloc(gsl_rng_mt19937);
    return *state ? 0 : -1;
}

static int release(void **state)
{
    gsl_rng_free(*state);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scatter_has_students_interval),
        cmocka_unit_test(intervals_hold_the_truth_as_often_as_they_say),
        cmocka_unit_test(verdict_follows_the_wanted_precision),
        cmocka_unit_test(doubtful_data_gives_no_verdict),
        cmocka_unit_test(tiles_never_overlap),
    };
    return cmocka_run_group_tests(tests, seed, release);
}
