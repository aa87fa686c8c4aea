/* GSL's random numbers, without gsl_rng_alloc, which aborts when memory is short. */
#ifndef VOXHOM_FILTERS_GEOMETRY_RANDOM_H
#define VOXHOM_FILTERS_GEOMETRY_RANDOM_H

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>
#include <stdint.h>

/* Holds a pointer to itself, so it is not to be copied. */
typedef struct {
    gsl_rng rng;
    unsigned long state[3]; /* of gsl_rng_taus2 */
} vh_random;

/* Streams of neighbouring numbers or seeds have nothing in common, as their bits are mixed
 * first. */
static inline gsl_rng *vh_random_start(vh_random *random, uint32_t seed, uint32_t stream)
{
    uint64_t bits = ((uint64_t)seed << 32 | stream) + 1;
    for (int round = 0; round < 3; round++) {
        bits *= 0x9e3779b97f4a7c15;
        bits ^= bits >> 32;
    }
    random->rng = (gsl_rng){gsl_rng_taus2, random->state};
    gsl_rng_set(&random->rng, (uint32_t)bits);
    return &random->rng;
}

#endif
