/* A problem drawn from a seed: size, geometry, phases and options. */
#ifndef VOXHOM_TESTS_NUMERICS_RANDOM_CASE_H
#define VOXHOM_TESTS_NUMERICS_RANDOM_CASE_H

#include "tests/numerics/specimen.h"

typedef struct {
    specimen specimen;
    voxhom_options options;
    const char *geometry;
    double contrast; /* of the conducting phases, 1 or more */
    bool full_tensors;
} random_case;

/* `large` cases have 4,000 to 40,000 voxels; the others are small enough for the reference. */
random_case draw_case(gsl_rng *random, bool large);

/* Splits the phases into up to VOXHOM_MAX_PHASES, each within a factor of 3 of its origin. */
void multiply_phases(specimen *s, gsl_rng *random);

#endif
