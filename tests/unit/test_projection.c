/* P = D (D'D)^+ D' is the orthogonal projection onto gradients. This reaches into the engine, in
 * the variant that every machine has. */
#define VH_VARIANT double_portable

#include "libcore/physics/conduction/kernels/lippmann_schwinger.h"
#include "libcore/physics/conduction/kernels/system.h"

#include <gsl/gsl_rng.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

typedef struct {
    voxhom_grid *grid;
    vh_arena arena;
    vh_medium medium;
    vh_system *system;
    vh_system_memory memory;
    vh_projector fields;
    gsl_rng *random;
} bench;

static void set_up(bench *b, voxhom_scheme scheme, const int64_t size[3], const vh_bc bc[3])
{
    const double voxel_size[3] = {1, 2, 1.5};
    const vh_plan plan = {VOXHOM_PRECOND_FFT, true};
    const voxhom_options options = {.scheme = scheme};
    voxhom_phase_result phase = {.voxels = size[0] * size[1] * size[2],
                                 .fraction = 1,
                                 .conductivity = {1, 1, 1},
                                 .fibre = {NAN, NAN}};
    *b = (bench){.random = gsl_rng_alloc(gsl_rng_mt19937)};
    const uint8_t *labels = VH_NEW(&b->arena, uint8_t, phase.voxels);
    assert_int_equal(voxhom_grid_create(size, voxel_size, &b->grid, NULL), VOXHOM_OK);
    assert_int_equal(voxhom_grid_set_slices(b->grid, 0, size[2], labels, VOXHOM_UINT8, NULL),
                     VOXHOM_OK);
    const vh_sample sample = {b->grid, 1, &phase, 1};
    vh_conductors *conductors = VH_NEW(&b->arena, vh_conductors, 1);
    const vh_job job = {.sample = &sample, .options = &options, .model = conductors};
    assert_int_equal(
        vh_conductors_create(conductors, &b->arena, &job, &(voxhom_materials){0}, NULL), VOXHOM_OK);
    assert_true(vh_medium_create(&b->medium, &b->arena, b->grid, &conductors->map, bc, 1));
    b->system = vh_conduction_kernels.create(&job, &plan, &b->medium, NULL, &b->memory);
    assert_non_null(b->system);
    assert_true(vh_projector_create(&b->fields, &b->arena, &b->system->discrete, &b->system->cg));
}

static void tear_down(bench *b)
{
    vh_arena_release(&b->memory.work);
    vh_arena_release(&b->memory.kept);
    vh_arena_release(&b->arena);
    voxhom_grid_destroy(b->grid);
    gsl_rng_free(b->random);
}

static double *random_field(bench *b)
{
    double *field = VH_NEW(&b->arena, double, b->fields.layout.length);
    for (int64_t i = 0; i < b->fields.layout.length; i++)
        field[i] = gsl_rng_uniform(b->random) - 0.3;
    return field;
}

static double *projected(bench *b, const double *field)
{
    double *copy = VH_NEW(&b->arena, double, b->fields.layout.length);
    vh_combine(&b->fields.layout, 1, field, 0, copy);
    assert_true(vh_project(&b->fields, copy));
    return copy;
}

/* The trace of an orthogonal projection is the dimension of its range. */
static double trace(bench *b)
{
    const vh_layout *layout = &b->fields.layout;
    double *unit = VH_NEW(&b->arena, double, layout->length), sum = 0;
    for (int64_t i = layout->start[0]; i < layout->start[layout->planes]; i++) {
        unit[i] = 1;
        sum += projected(b, unit)[i];
        unit[i] = 0;
    }
    return sum;
}

static void check_projection(voxhom_scheme scheme, const int64_t size[3], int64_t rank)
{
    const vh_bc bc[3] = {VH_PERIODIC, VH_PERIODIC, VH_PERIODIC};
    bench b;
    set_up(&b, scheme, size, bc);
    const vh_layout *layout = &b.fields.layout;
    const double *f = random_field(&b), *g = random_field(&b), scale = vh_dot(layout, f, f);
    const double *pf = projected(&b, f), *pg = projected(&b, g);
    assert_true(fabs(vh_dot(layout, pf, g) - vh_dot(layout, f, pg)) < 1e-13 * scale);

    double *change = projected(&b, pf);
    vh_combine(layout, -1, pf, 1, change);
    assert_true(vh_dot(layout, change, change) < 1e-26 * scale);

    assert_true(fabs(trace(&b) - (double)rank) < 1e-10);
    tear_down(&b);
}

static const int64_t sizes[][3] = {{5, 7, 3}, {6, 4, 8},  {18, 3, 2}, {7, 6, 1},
                                   {1, 2, 5}, {17, 2, 3}, {2, 1, 23}};

static void finite_volumes_project_onto_all_gradients(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        check_projection(VOXHOM_SCHEME_FV, sizes[i], sizes[i][0] * sizes[i][1] * sizes[i][2] - 1);
}

static void the_spectral_projection_leaves_out_the_nyquist_frequencies(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        int64_t modes = 1;
        for (int axis = 0; axis < 3; axis++)
            modes *= sizes[i][axis] - (sizes[i][axis] % 2 == 0);
        check_projection(VOXHOM_SCHEME_SPECTRAL, sizes[i], modes - 1);
    }
}

/* A M A = A, for the matrix A of a homogeneous medium. */
static void check_inverse(voxhom_scheme scheme, const int64_t size[3], const vh_bc bc[3])
{
    bench b;
    set_up(&b, scheme, size, bc);
    const vh_cg *cg = &b.system->cg;
    const vh_space *space = &b.system->discrete.space;
    for (int64_t z = 0; z < cg->layout->planes; z++)
        for (int64_t y = 0; y < space->size[1]; y++) {
            double *row = vh_space_target(space, cg->p, y, z, NULL);
            for (int64_t x = 0; x < space->size[0]; x++)
                row[x] = gsl_rng_uniform(b.random);
            vh_space_fix(space, row, y, z);
        }
    const double energy = cg->matrix.apply(cg->matrix.state, cg->p, cg->r);
    cg->preconditioner.apply(cg->preconditioner.state, cg->r, cg->z);
    vh_combine(cg->layout, -1, cg->z, 1, cg->p);
    assert_true(cg->matrix.apply(cg->matrix.state, cg->p, cg->r) <= 1e-20 * energy);
    tear_down(&b);
}

static void the_fft_inverts_a_homogeneous_medium_at_every_boundary(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        for (int kinds = 0; kinds < 27; kinds++) {
            const vh_bc bc[3] = {kinds % 3, kinds / 3 % 3, kinds / 9};
            check_inverse(VOXHOM_SCHEME_FV, sizes[i], bc);
            check_inverse(VOXHOM_SCHEME_FE, sizes[i], bc);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fft_inverts_a_homogeneous_medium_at_every_boundary),
        cmocka_unit_test(finite_volumes_project_onto_all_gradients),
        cmocka_unit_test(the_spectral_projection_leaves_out_the_nyquist_frequencies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
