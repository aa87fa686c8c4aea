/* The discrete problems, written out a second time and solved densely. Nothing here shares code
 * with the library. The tensor is good to about 1e-15 at contrasts up to 1e12. */
#ifndef VOXHOM_TESTS_NUMERICS_REFERENCE_H
#define VOXHOM_TESTS_NUMERICS_REFERENCE_H

#include "tests/numerics/specimen.h"

typedef struct {
    double tensor[3][3]; /* NaN where the library computes nothing */
    double connected_fraction[3];
} reference;

/* Reads the scheme (not auto), boundary, sides and loads of the options. `currents` is NULL, or
 * zeroed room for j under the loads x, y and z: nine numbers a voxel, load by load. */
reference reference_solve(const specimen *s, const voxhom_options *options, double *currents);

#endif
