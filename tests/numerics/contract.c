/* What the public header promises besides numbers: refusals, progress, cancelling and stalls. */
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"

#include <math.h>
#include <string.h>

/* The message must hold `cure`. */
static void check_refused(const specimen *s, const voxhom_options *options, const char *cure)
{
    trial t = trial_create(s, options);
    assert_in_range(t.status, VOXHOM_BAD_ARGUMENT, VOXHOM_BAD_DATA);
    assert_null(t.solver);
    if (!strstr(t.error.message, cure))
        fail_msg("no \"%s\" in: %s", cure, t.error.message);
    trial_destroy(&t);
}

static void faulty_phases_are_refused_by_label(void **state)
{
    (void)state;
    const double faulty[][6] = {
        {-1, -1, -1},       {NAN, 1, 1},          {1, INFINITY, 1},
        {1, 1, 0},          {1, 1, 1, 2, 0, 0},   {1, 1, 1, 0, 0, 1},
        {0, 0, 0, 0, 1, 0}, {1, 1, 1, 0, NAN, 0}, {1, 1, 1, -0.6, -0.6, -0.6},
    };
    for (int i = 0; i < 2 * COUNT(faulty); i++) {
        specimen s = mixed_specimen(4, 4, 4, false);
        const int phase = i % 2 ? 1 : 3; /* present, or absent */
        s.phases[phase].label = 77;
        set_tensor(&s, phase, faulty[i / 2]);
        check_refused(&s, NULL, "77");
    }
    specimen s = mixed_specimen(4, 4, 4, false);
    s.phases[1].label = s.phases[3].label = 77;
    check_refused(&s, NULL, "77");
}

static void a_label_without_a_phase_is_named(void **state)
{
    (void)state;
    specimen s = mixed_specimen(4, 4, 4, false);
    s.phases[2].label = 4711;
    trial t = trial_create(&s, NULL);
    voxhom_solver *solver = NULL;
    assert_int_equal(voxhom_solver_create(t.grid, s.phases, 2, NULL, &solver, &t.error),
                     VOXHOM_BAD_DATA);
    assert_non_null(strstr(t.error.message, "4711"));
    assert_int_equal(voxhom_solver_create(t.grid, NULL, 0, NULL, &solver, NULL), VOXHOM_BAD_DATA);
    trial_destroy(&t);
}

static void impossible_combinations_name_one_that_works(void **state)
{
    (void)state;
    specimen s = mixed_specimen(4, 4, 4, true);
    voxhom_options options = variant(0, 1e-6);
    check_refused(&s, &options, "SCHEME_FE");
    options = variant(VARIANTS - 1, 1e-6);
    options.boundary = VOXHOM_BC_PLATES;
    check_refused(&s, &options, "SCHEME_FV");
    options.boundary = VOXHOM_BC_PERIODIC;
    set_isotropic(&s, 1, 0);
    check_refused(&s, &options, "SCHEME_FV");
}

static void options_out_of_range_are_refused(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(4, 4, 4, false);
    voxhom_options o[16];
    for (int i = 0; i < COUNT(o); i++)
        o[i] = (voxhom_options)VOXHOM_OPTIONS_INIT;
    o[0].tolerance = 0;
    o[1].tolerance = -1e-6;
    o[2].tolerance = NAN;
    o[3].omega = NAN;
    o[4].boundary = 99;
    o[5].sides = 99;
    o[6].scheme = 99;
    o[7].method = 99;
    o[8].preconditioner = 99;
    o[9].stop = 99;
    o[10].loads = 8;
    o[11].threads = -1;
    o[12].e0[1] = INFINITY;
    o[13].max_iterations = -1;
    o[14].struct_size = 0;
    o[15].boundary = VOXHOM_BC_PLATES;
    o[15].e0[0] = o[15].e0[1] = 1;
    for (int i = 0; i < COUNT(o); i++)
        check_refused(&s, &o[i], " ");
}

static void automatic_choices_are_reported(void **state)
{
    (void)state;
    for (int full = 0; full < 2; full++) {
        const specimen s = mixed_specimen(4, 4, 4, full);
        trial t = trial_create(&s, NULL);
        assert_int_equal(t.status, VOXHOM_OK);
        const voxhom_options *settings = t.result->settings;
        assert_int_equal(settings->scheme, full ? VOXHOM_SCHEME_FE : VOXHOM_SCHEME_FV);
        assert_int_not_equal(settings->preconditioner, VOXHOM_PRECOND_AUTO);
        assert_true(settings->threads > 0 && settings->max_iterations > 0);
        assert_int_equal(t.result->phase_count, 3);
        assert_true(isnan(t.result->tensor[0][0]) && !t.result->loads[0]->finished);
        assert_int_equal(voxhom_solver_run(t.solver, NULL), VOXHOM_OK);
        const voxhom_result again = solve(&s, settings);
        assert_memory_equal(again.tensor, t.result->tensor, sizeof again.tensor);
        trial_destroy(&t);
    }
}

static void calls_out_of_turn_are_refused(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(4, 4, 4, false);
    voxhom_options options = variant(0, 1e-6);
    double room[3 * 64];
    for (int keep = 0; keep < 2; keep++) {
        options.keep_fields = keep;
        trial t = trial_create(&s, &options);
        const struct {
            int load, field, first, count, type;
        } calls[] = {
            {0, 0, 0, 4, VOXHOM_FLOAT64},  {3, 0, 0, 1, VOXHOM_FLOAT64},
            {-1, 0, 0, 1, VOXHOM_FLOAT64}, {0, 3, 0, 1, VOXHOM_FLOAT64},
            {0, 0, -1, 1, VOXHOM_FLOAT64}, {0, 0, 3, 2, VOXHOM_FLOAT64},
            {0, 0, 0, -1, VOXHOM_FLOAT64}, {0, 0, 0, 1, VOXHOM_INT32},
        };
        assert_int_not_equal(voxhom_solver_field(t.solver, 0, 0, 0, 1, room, VOXHOM_FLOAT64, NULL),
                             VOXHOM_OK);
        assert_int_equal(voxhom_solver_run(t.solver, NULL), VOXHOM_OK);
        assert_int_equal(voxhom_solver_run(t.solver, NULL), VOXHOM_BAD_ARGUMENT);
        for (int i = 0; i < COUNT(calls); i++)
            assert_int_equal(voxhom_solver_field(t.solver, calls[i].load, calls[i].field,
                                                 calls[i].first, calls[i].count, room,
                                                 calls[i].type, NULL),
                             keep && i == 0 ? VOXHOM_OK : VOXHOM_BAD_ARGUMENT);
        trial_destroy(&t);
    }
}

typedef struct {
    int calls, cancel_at; /* 0 for never */
    voxhom_progress last;
} watcher;

static bool watch(const voxhom_progress *progress, void *context)
{
    watcher *w = context;
    assert_true(w->last.fraction <= progress->fraction && progress->fraction <= 1);
    assert_in_range(progress->solve, w->last.solve, progress->solves - 1);
    w->last = *progress;
    return ++w->calls != w->cancel_at;
}

static voxhom_options watched(int index, watcher *w)
{
    voxhom_options options = variant(index, 1e-4);
    options.progress = watch;
    options.progress_context = w;
    return options;
}

static void progress_and_history_follow_every_step(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(12, 11, 10, false);
    for (int v = 0; v < VARIANTS; v++) {
        watcher w = {0};
        const voxhom_options options = watched(v, &w);
        trial t = trial_solve(&s, &options);
        int64_t steps = 0;
        for (int i = 0; i < 3; i++) {
            const voxhom_load_result *load = t.result->loads[i];
            assert_true(load->iterations > 0 && load->seconds > 0);
            assert_true(load->history[load->iterations - 1] == load->error_estimate);
            steps += load->iterations;
        }
        assert_true(w.calls >= steps + 3);
        assert_int_equal(w.last.axis, 2);
        trial_destroy(&t);
    }
}

static void check_cancelled(const trial *t, const voxhom_result *whole)
{
    assert_int_equal(t->status, VOXHOM_CANCELLED);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            if (t->result->loads[i]->finished && t->result->loads[j]->finished)
                assert_memory_equal(&t->result->tensor[i][j], &whole->tensor[i][j], sizeof(double));
            else
                assert_true(isnan(t->result->tensor[i][j]));
        }
    }
}

static void cancelling_at_any_call_keeps_the_finished_loads(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(6, 5, 7, false);
    for (int v = 0; v < VARIANTS; v += 3) {
        watcher w = {0};
        voxhom_options options = watched(v, &w);
        options.bounds = v == 3;
        const voxhom_result whole = solve(&s, &options);
        for (int at = 1, calls = w.calls; at < calls; at += 2) {
            w = (watcher){.cancel_at = at};
            trial t = trial_run(&s, &options);
            assert_int_equal(w.calls, at);
            check_cancelled(&t, &whole);
            if (w.last.solve > 0)
                assert_true(t.result->loads[0]->finished);
            trial_destroy(&t);
        }
    }
}

/* The energy of any iterate lies above the answer, and the estimate covers the distance. */
static void a_run_cut_short_says_how_far_off_it_is(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(16, 15, 14, false);
    for (int v = 0; v < VARIANTS; v++) {
        voxhom_options options = variant(v, 1e-10);
        options.loads = VOXHOM_LOAD_Y;
        const double exact = solve(&s, &options).tensor[1][1];
        options.max_iterations = 3;
        trial t = trial_run(&s, &options);
        const voxhom_load_result *load = t.result->loads[0];
        assert_int_equal(t.status, VOXHOM_NOT_CONVERGED);
        assert_true(load->finished && !load->converged && load->iterations == 3);
        assert_true(t.result->tensor[1][1] > exact);
        assert_near(t.result->tensor[1][1] / exact - 1, 0, load->error_estimate);
        trial_destroy(&t);
    }
}

/* No error or residual of doubles falls to 1e-30; trying must not take long, or spoil the
 * answer. */
static void a_stall_is_reported_early(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(9, 8, 7, false);
    for (int v = 0; v < 2 * VARIANTS; v++) {
        voxhom_options options = variant(v / 2, 1e-12);
        const voxhom_result want = solve(&s, &options);
        options.tolerance = 1e-30;
        options.stop = v % 2 ? VOXHOM_STOP_RESIDUAL : VOXHOM_STOP_TENSOR;
        trial t = trial_run(&s, &options);
        assert_int_equal(t.status, VOXHOM_NOT_CONVERGED);
        assert_in_range(t.result->loads[0]->iterations, 1, 1000);
        assert_tensor(t.result->tensor, want.tensor, 2e-12);
        trial_destroy(&t);
    }
}

int run_contract_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faulty_phases_are_refused_by_label),
        cmocka_unit_test(a_label_without_a_phase_is_named),
        cmocka_unit_test(impossible_combinations_name_one_that_works),
        cmocka_unit_test(options_out_of_range_are_refused),
        cmocka_unit_test(automatic_choices_are_reported),
        cmocka_unit_test(calls_out_of_turn_are_refused),
        cmocka_unit_test(progress_and_history_follow_every_step),
        cmocka_unit_test(cancelling_at_any_call_keeps_the_finished_loads),
        cmocka_unit_test(a_run_cut_short_says_how_far_off_it_is),
        cmocka_unit_test(a_stall_is_reported_early),
    };
    return cmocka_run_group_tests_name("contract", tests, NULL, NULL);
}
