/* Every allocation may fail, and every report of progress may cancel: in each property, the filters
 * and the analyses. */
#include "tests/numerics/groups.h"
#include "tests/numerics/solving.h"
#include "tests/numerics/stopping.h"

#include <voxhom/analysis.h>

#include <math.h>

/* ---- Solving ---- */

typedef struct {
    const specimen *specimen;
    voxhom_options options;
    const char *const *rules; /* one or two kinds, each with its text; NULL for the phases */
} problem;

static voxhom_status create_solver(const problem *p, const voxhom_grid *grid,
                                   voxhom_solver **solver, voxhom_error *error)
{
    voxhom_options options = p->options;
    options.keep_fields = true;
    options.loads = VOXHOM_LOAD_X | VOXHOM_LOAD_Z;
    options.progress = count_solving;
    if (!p->rules)
        return voxhom_solver_create(grid, p->specimen->phases, p->specimen->phase_count, &options,
                                    solver, error);
    voxhom_materials *materials = NULL;
    voxhom_status status = voxhom_materials_create(VOXHOM_SPELL_C, &materials, error);
    for (int i = 0; i < 4 && p->rules[i] && !status; i += 2)
        status = voxhom_materials_parse(materials, p->rules[i], p->rules[i + 1], error);
    if (!status)
        status = voxhom_solver_create_with(grid, materials, &options, solver, error);
    voxhom_materials_destroy(materials);
    return status;
}

/* From the labels to a slice of every field. */
static voxhom_status solve_problem(const void *context, double *value, voxhom_error *error)
{
    const problem *p = context;
    const specimen *s = p->specimen;
    const int64_t size[3] = {s->size[0], s->size[1], s->size[2]};
    voxhom_grid *grid = NULL;
    voxhom_solver *solver = NULL;
    float *slice = test_malloc(6 * size[0] * size[1] * sizeof *slice);
    voxhom_status status = voxhom_grid_create(size, s->voxel_size, &grid, error);
    if (!status)
        status = voxhom_grid_set_slices(grid, 0, size[2], s->phase_of, VOXHOM_UINT8, error);
    if (!status)
        status = create_solver(p, grid, &solver, error);
    if (!status)
        status = voxhom_solver_run(solver, error);
    for (int field = 0; !status && field < voxhom_solver_result(solver)->field_count; field++)
        status = voxhom_solver_read_field(solver, field, 1, 1, slice, VOXHOM_FLOAT32, error);
    for (int field = VOXHOM_FIELD_E; !p->rules && !status && field <= VOXHOM_FIELD_POTENTIAL;
         field++)
        status = voxhom_solver_field(solver, 0, field, 1, 1, slice, VOXHOM_FLOAT32, error);
    if (!status)
        *value = voxhom_solver_result(solver)->loads[1]->value;
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    test_free(slice);
    return status;
}

static void every_scheme_of_conduction(void **state)
{
    (void)state;
    for (int v = 0; v < VARIANTS; v++) {
        specimen s =
            v == 1 || v == 3 ? mixed_specimen(14, 13, 12, false) : mixed_specimen(6, 5, 4, v >= 6);
        problem p = {&s, variant(v, 1e-2), NULL};
        p.options.threads = v % 4 == 3 ? 2 : 1;
        p.options.bounds = v == 2;
        if (p.options.scheme != VOXHOM_SCHEME_SPECTRAL && v % 3 != 2)
            set_isotropic(&s, 2, 0);
        fail_each_allocation("a scheme", solve_problem, &p);
    }
}

static void the_methods_for_comparison(void **state)
{
    (void)state;
    const specimen s = mixed_specimen(4, 5, 3, true);
    problem p = {&s, variant(VARIANTS - 1, 1e-2), NULL};
    for (int method = VOXHOM_METHOD_BASIC; method <= VOXHOM_METHOD_BICG; method++) {
        p.options.method = method;
        fail_each_allocation("a method", solve_problem, &p);
    }
}

static void every_property(void **state)
{
    (void)state;
    static const struct {
        const char *rules[4];
        voxhom_preconditioner preconditioner;
        voxhom_boundary boundary;
    } cases[] = {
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
    const specimen s = mixed_specimen(10, 9, 8, false);
    for (int i = 0; i < COUNT(cases); i++) {
        problem p = {&s, VOXHOM_OPTIONS_INIT, cases[i].rules};
        p.options.preconditioner = cases[i].preconditioner;
        p.options.boundary = cases[i].boundary;
        p.options.tolerance = 1e-2;
        p.options.threads = 1;
        fail_each_allocation(cases[i].rules[0], solve_problem, &p);
        cancel_at_each_report(cases[i].rules[0], solve_problem, &p);
    }
}

/* ---- Segmenting ---- */

enum {
    EDGE = 40
};

/* Blurred blobs, which get brighter along x. */
static voxhom_status read_blobs(void *context, int64_t z, int64_t first_row, int64_t rows,
                                void *values, voxhom_error *error)
{
    (void)context, (void)error;
    for (int i = 0; i < rows * EDGE; i++) {
        const int x = i % EDGE, y = (int)first_row + i / EDGE;
        const double wave =
            sin(0.35 * x + 0.1 * (double)z) + sin(0.4 * y) + 0.3 * sin(0.2 * (x + y));
        ((float *)values)[i] = (float)(2 + tanh(3 * wave - 1) + 0.005 * x);
    }
    return VOXHOM_OK;
}

static voxhom_status segment(int slices, voxhom_filter_options options,
                             voxhom_segmenter **segmenter, voxhom_grid **grid, voxhom_error *error)
{
    const voxhom_source source = {{EDGE, EDGE, slices}, VOXHOM_FLOAT32, read_blobs, NULL};
    options.threads = 1;
    const voxhom_status status = voxhom_segmenter_create(&source, &options, segmenter, error);
    return status ? status : voxhom_segmenter_grid(*segmenter, NULL, grid, error);
}

static voxhom_status segment_blobs(const void *options, double *value, voxhom_error *error)
{
    voxhom_segmenter *segmenter = NULL;
    voxhom_grid *grid = NULL;
    const voxhom_status status =
        segment(4, *(const voxhom_filter_options *)options, &segmenter, &grid, error);
    if (!status) {
        const voxhom_segmentation *result = voxhom_segmenter_result(segmenter);
        *value = result->sharpened + result->flattened + voxhom_grid_labels(grid, 0, NULL, NULL);
    }
    voxhom_grid_destroy(grid);
    voxhom_segmenter_destroy(segmenter);
    return status;
}

static void every_filter(void **state)
{
    (void)state;
    const size_t size = sizeof(voxhom_filter_options);
    const voxhom_filter_options cases[] = {
        {size, .threshold = "otsu", .crop = "auto", .median = 1, .despeckle = 9},
        {size, .threshold = "otsu", .flatten = true},
        {size, .threshold = "fraction:0.4", .gauss = 0.5, .sharpen = VOXHOM_SHARPEN_AUTO},
        {size, .by = VOXHOM_BY_GREY, .bin = 2}};
    for (int i = 0; i < COUNT(cases); i++) {
        voxhom_filter_options options = cases[i];
        options.progress = count_filtering;
        fail_each_allocation("the filters", segment_blobs, &options);
        cancel_at_each_report("the filters", segment_blobs, &options);
    }
}

/* ---- The analyses ---- */

typedef struct {
    voxhom_segmenter *segmenter;
    voxhom_solver *solver;
} solved_scan;

static voxhom_status find_uncertainty(const void *context, double *value, voxhom_error *error)
{
    const solved_scan *scan = context;
    voxhom_uncertainty_options options = VOXHOM_UNCERTAINTY_OPTIONS_INIT;
    options.segmenter = scan->segmenter;
    options.progress = count_filtering;
    voxhom_uncertainty *found = NULL;
    const voxhom_status status = voxhom_uncertainty_create(scan->solver, &options, &found, error);
    if (!status)
        *value = found->quantities[0]->values[0];
    voxhom_uncertainty_destroy(found);
    return status;
}

static voxhom_status study_size(const void *context, double *value, voxhom_error *error)
{
    const solved_scan *scan = context;
    voxhom_study_options options = VOXHOM_STUDY_OPTIONS_INIT;
    options.samples = 3;
    options.edges = (int64_t[]){8, 12};
    options.edge_count = 2;
    options.progress = count_filtering;
    voxhom_study *study = NULL;
    voxhom_status status = voxhom_study_create(scan->solver, &options, &study, error);
    if (!status)
        status = voxhom_study_run(study, error);
    if (!status)
        *value = voxhom_study_results(study)->quantities[0]->scatter[1].mean;
    voxhom_study_destroy(study);
    return status;
}

static void both_analyses(void **state)
{
    (void)state;
    const voxhom_filter_options filters = {sizeof filters, .threshold = "otsu"};
    const voxhom_phase phases[] = {{0, {1, 1, 1}}, {1, {3, 3, 3}}};
    voxhom_options options = variant(2, 1e-2);
    options.loads = VOXHOM_LOAD_X;
    solved_scan scan = {0};
    voxhom_grid *grid = NULL;
    assert_int_equal(segment(1, filters, &scan.segmenter, &grid, NULL), VOXHOM_OK);
    assert_int_equal(voxhom_solver_create(grid, phases, 2, &options, &scan.solver, NULL),
                     VOXHOM_OK);
    assert_int_equal(voxhom_solver_run(scan.solver, NULL), VOXHOM_OK);
    fail_each_allocation("the uncertainty", find_uncertainty, &scan);
    cancel_at_each_report("the uncertainty", find_uncertainty, &scan);
    fail_each_allocation("the study", study_size, &scan);
    cancel_at_each_report("the study", study_size, &scan);
    voxhom_solver_destroy(scan.solver);
    voxhom_grid_destroy(grid);
    voxhom_segmenter_destroy(scan.segmenter);
}

int run_failures_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scheme_of_conduction),
        cmocka_unit_test(the_methods_for_comparison),
        cmocka_unit_test(every_property),
        cmocka_unit_test(every_filter),
        cmocka_unit_test(both_analyses),
    };
    return cmocka_run_group_tests_name("failures", tests, NULL, NULL);
}
