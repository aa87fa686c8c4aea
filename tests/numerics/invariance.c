/* Changes to a problem that must change its tensor in a known way, or not at all. */
#include "libcore/engine/variant.h"
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double TOLERANCE = 1e-9;

/* Makes `changed` and the tensor that it must have from the original. */
typedef void change(const specimen *s, specimen *changed, double tensor[3][3]);

static specimen specimen_for(const voxhom_options *options, bool porous)
{
    specimen s = mixed_specimen(11, 6, 9, options->scheme != VOXHOM_SCHEME_FV);
    if (porous)
        set_isotropic(&s, 0, 0);
    return s;
}

static void check_change(change *apply, bool periodic_only)
{
    for (int v = 0; v < VARIANTS + VARIANTS_WITHOUT_SPECTRAL; v += SANITIZED ? 3 : 1) {
        const voxhom_options options = variant(v % VARIANTS, TOLERANCE);
        if (periodic_only && options.boundary != VOXHOM_BC_PERIODIC)
            continue;
        const specimen s = specimen_for(&options, v >= VARIANTS);
        specimen changed = s;
        voxhom_result want = solve(&s, &options);
        apply(&s, &changed, want.tensor);
        const voxhom_result got = solve(&changed, &options);
        assert_tensor(got.tensor, want.tensor, 2 * TOLERANCE);
    }
}

/* Axis a of the changed specimen is axis from[a] of the original. */
static void permute(const specimen *s, specimen *changed, double tensor[3][3], const int from[3])
{
    double before[3][3];
    memcpy(before, tensor, sizeof before);
    for (int a = 0; a < 3; a++) {
        changed->size[a] = s->size[from[a]];
        changed->voxel_size[a] = s->voxel_size[from[a]];
        for (int p = 0; p < s->phase_count; p++)
            for (int part = 0; part < 6; part += 3)
                changed->phases[p].conductivity[part + a] =
                    s->phases[p].conductivity[part + from[a]];
        for (int b = 0; b < 3; b++)
            tensor[a][b] = before[from[a]][from[b]];
    }
    FOR_EACH_VOXEL (s, v, at)
        changed->phase_of[voxel_at(changed, (int[]){at[from[0]], at[from[1]], at[from[2]]})] =
            s->phase_of[v];
}

static void rotate_axes(const specimen *s, specimen *changed, double tensor[3][3])
{
    permute(s, changed, tensor, (int[]){1, 2, 0});
}

static void swap_x_and_z(const specimen *s, specimen *changed, double tensor[3][3])
{
    permute(s, changed, tensor, (int[]){2, 1, 0});
}

static void mirror_z(const specimen *s, specimen *changed, double tensor[3][3])
{
    FOR_EACH_VOXEL (s, v, at)
        changed->phase_of[v] = s->phase_of[voxel_beside(s, at, 2, -1 - 2 * at[2])];
    for (int a = 0; a < 2; a++) {
        tensor[a][2] = tensor[2][a] = -tensor[a][2];
        for (int p = 0; p < s->phase_count; p++)
            changed->phases[p].conductivity[3 + a] *= -1;
    }
}

static void shift(const specimen *s, specimen *changed, double tensor[3][3])
{
    (void)tensor;
    FOR_EACH_VOXEL (s, v, at) {
        const int from[3] = {(at[0] + 3) % s->size[0], (at[1] + 1) % s->size[1], at[2]};
        changed->phase_of[v] = s->phase_of[voxel_beside(s, from, 2, 4)];
    }
}

static void tile(const specimen *s, specimen *changed, double tensor[3][3])
{
    (void)tensor;
    const specimen wide = tiled(s, 1, 3, false);
    *changed = tiled(&wide, 2, 2, false);
}

static void scale(specimen *s, double tensor[3][3], double conductivity, double length)
{
    for (int a = 0; a < 3; a++)
        s->voxel_size[a] *= length;
    for (int i = 0; i < 6 * s->phase_count; i++)
        s->phases[i / 6].conductivity[i % 6] *= conductivity;
    for (int ij = 0; ij < 9; ij++)
        tensor[ij / 3][ij % 3] *= conductivity;
}

static void scale_up(const specimen *s, specimen *changed, double tensor[3][3])
{
    (void)s;
    scale(changed, tensor, 3e60, 1e-30);
}

static void scale_down(const specimen *s, specimen *changed, double tensor[3][3])
{
    (void)s;
    scale(changed, tensor, 7e-60, 1e30);
}

static void relabel(const specimen *s, specimen *changed, double tensor[3][3])
{
    (void)s, (void)tensor;
    for (int p = 0; p < s->phase_count; p++)
        changed->phases[p].label = (int[]){65535, 256, 0, 255}[p];
}

static void permuting_axes(void **state)
{
    (void)state;
    check_change(rotate_axes, false);
    check_change(swap_x_and_z, false);
}

static void mirroring(void **state)
{
    (void)state;
    check_change(mirror_z, false);
}

static void shifting_and_tiling_a_periodic_cell(void **state)
{
    (void)state;
    check_change(shift, true);
    check_change(tile, true);
}

static void changing_units(void **state)
{
    (void)state;
    check_change(scale_up, false);
    check_change(scale_down, false);
}

static void relabelling(void **state)
{
    (void)state;
    check_change(relabel, false);
}

static void tensor_is_symmetric_and_within_the_wiener_bounds(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS + VARIANTS_WITHOUT_SPECTRAL; v++) {
        const voxhom_options options = variant(v % VARIANTS, 1e-6);
        const specimen s = specimen_for(&options, v >= VARIANTS);
        const voxhom_result r = solve(&s, &options);
        for (int a = 0; a < 3; a++) {
            assert_true(r.wiener_lower[a] < r.tensor[a][a] && r.tensor[a][a] < r.wiener_upper[a]);
            assert_memory_equal(&r.tensor[a][(a + 1) % 3], &r.tensor[(a + 1) % 3][a],
                                sizeof(double));
        }
    }
}

/* Large enough to be shared among threads, with rows that end in part of a vector. */
static specimen threaded_specimen(const voxhom_options *options)
{
    specimen s = mixed_specimen(37, 18, SANITIZED ? 13 : 25, options->scheme != VOXHOM_SCHEME_FV);
    if (options->preconditioner == VOXHOM_PRECOND_MULTIGRID)
        set_isotropic(&s, 2, 0);
    return s;
}

static void thread_count_does_not_matter_and_runs_repeat_exactly(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v++) {
        voxhom_options options = variant(v, 1e-6);
        options.loads = v % 2 ? VOXHOM_LOAD_X : VOXHOM_LOAD_Z;
        const specimen s = threaded_specimen(&options);
        const voxhom_result one = solve(&s, &options);
        options.threads = (int[]){2, 3, 16}[v % 3];
        const voxhom_result several = solve(&s, &options), again = solve(&s, &options);
        assert_tensor(several.tensor, one.tensor, 2e-6);
        assert_memory_equal(several.tensor, again.tensor, sizeof again.tensor);
    }
}

static void agrees_with_portable_code(const char *set, vh_variant wanted)
{
    if (vh_variant_for(false) < wanted)
        skip();
    for (int v = 0; v < 2 * VARIANTS; v++) {
        voxhom_options options = variant(v / 2, v % 2 ? 1e-11 : 1e-5);
        options.loads = 1U << v % 3;
        specimen s = mixed_specimen(37, 10, 7, options.scheme != VOXHOM_SCHEME_FV);
        voxhom_result results[2];
        for (int i = 0; i < 2; i++) {
            assert_int_equal(setenv("VOXHOM_SIMD", i ? set : "portable", 1), 0);
            assert_int_equal(vh_variant_for(false), i ? wanted : VH_SINGLE_PORTABLE);
            results[i] = solve(&s, &options);
            assert_int_equal(unsetenv("VOXHOM_SIMD"), 0);
        }
        assert_tensor(results[1].tensor, results[0].tensor, options.tolerance);
    }
}

static void avx2_agrees(void **state)
{
    (void)state;
    agrees_with_portable_code("avx2", VH_SINGLE_AVX2);
}

static void avx512_agrees(void **state)
{
    (void)state;
    agrees_with_portable_code("avx512", VH_SINGLE_AVX512);
}

/* Each also asks for threads of its own, which OpenMP may not grant inside the loop. */
static void solvers_on_one_grid_run_side_by_side(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(23, 21, 19, false);
    voxhom_options options[VARIANTS];
    trial side_by_side[VARIANTS], owner = trial_create(&s, NULL);
#pragma omp parallel for num_threads(4) schedule(dynamic)
    for (int v = 0; v < VARIANTS; v++) {
        trial *t = &side_by_side[v];
        options[v] = variant(v, 1e-4);
        options[v].threads = 2;
        options[v].loads = VOXHOM_LOAD_Y;
        t->status = voxhom_solver_create(owner.grid, s.phases, s.phase_count, &options[v],
                                         &t->solver, NULL);
        if (!t->status)
            t->status = voxhom_solver_run(t->solver, NULL);
    }
    for (int v = 0; v < VARIANTS; v++) {
        assert_int_equal(side_by_side[v].status, VOXHOM_OK);
        const voxhom_result alone = solve(&s, &options[v]);
        assert_tensor(voxhom_solver_result(side_by_side[v].solver)->tensor, alone.tensor, 1e-4);
        voxhom_solver_destroy(side_by_side[v].solver);
    }
    trial_destroy(&owner);
}

int run_invariance_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(permuting_axes),
        cmocka_unit_test(mirroring),
        cmocka_unit_test(shifting_and_tiling_a_periodic_cell),
        cmocka_unit_test(changing_units),
        cmocka_unit_test(relabelling),
        cmocka_unit_test(tensor_is_symmetric_and_within_the_wiener_bounds),
        cmocka_unit_test(thread_count_does_not_matter_and_runs_repeat_exactly),
        cmocka_unit_test(avx2_agrees),
        cmocka_unit_test(avx512_agrees),
        cmocka_unit_test(solvers_on_one_grid_run_side_by_side),
    };
    return cmocka_run_group_tests_name("invariance", tests, NULL, NULL);
}
