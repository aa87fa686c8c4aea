/* Runs the library on a specimen, and asserts on what comes out. */
#ifndef VOXHOM_TESTS_NUMERICS_SOLVING_H
#define VOXHOM_TESTS_NUMERICS_SOLVING_H

#include "tests/numerics/specimen.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The ways to solve: scheme x boundary x preconditioner. The last one is spectral. */
enum {
    VARIANTS = 13,
    VARIANTS_WITHOUT_SPECTRAL = VARIANTS - 1
};
voxhom_options variant(int index, double tolerance);

/* A solver with its grid. `solver` and `result` are NULL where the problem was refused. */
typedef struct {
    voxhom_grid *grid;
    voxhom_solver *solver;
    const voxhom_result *result;
    voxhom_status status;
    voxhom_error error;
} trial;

trial trial_create(const specimen *s, const voxhom_options *options);
trial trial_run(const specimen *s, const voxhom_options *options);   /* whatever the status */
trial trial_solve(const specimen *s, const voxhom_options *options); /* asserts VOXHOM_OK */
void trial_destroy(trial *t);

/* A whole field, to be freed. */
double *trial_field(const trial *t, int load, voxhom_field field);

/* The numbers of a run that must succeed. The result's pointers are NULL. */
voxhom_result solve(const specimen *s, const voxhom_options *options);

/* The largest |got - want| / sqrt(want_ii want_jj). It is infinite unless `got` has NaN and, on
 * the diagonal, 0 exactly where `want` has. */
double tensor_error(const double *got, const double *want);

void describe(const specimen *s, const voxhom_options *options);

#define assert_near(got, want, slack) check_near(got, want, slack, #got, __FILE__, __LINE__)
#define assert_relative(got, want, share) assert_near(got, want, fabs(want) * (share))
#define assert_tensor(got, want, tolerance)                                                        \
    assert_near(tensor_error(&(got)[0][0], &(want)[0][0]), 0, tolerance)
void check_near(double got, double want, double slack, const char *what, const char *file,
                int line);

#endif
