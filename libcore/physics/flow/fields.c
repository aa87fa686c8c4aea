/* The local fields, for a viscosity of 1. A voxel's state is its velocity, and the pressure's
 * fluctuation. */
#include "libcore/physics/flow/results.h"

#include <math.h>

enum {
    VELOCITY,
    PRESSURE
};

static const vh_field_kind kinds[] = {
    [VELOCITY] = {"velocity", "Speed", 3, 0, .is_main_vector = true},
    [PRESSURE] = {"pressure", "Pressure", 1, NAN, .is_signed = true, .is_potential = true},
};

static void evaluate(const vh_stretch *at, int kind, double *all_states)
{
    const vh_medium *medium = at->medium;
    const double *drop = at->load, *h = medium->spacing, factor = at->length * at->job->scale;
    const double across = drop[1] * h[1] * ((double)at->y + 0.5) +
                          drop[2] * h[2] * ((double)(medium->slab.first + at->z) + 0.5);
    double(*states)[4] = (double(*)[4])all_states;
    for (int32_t x = at->run.start; x < at->run.end; x++) {
        if (kind == PRESSURE)
            states[x][0] = (states[x][3] - drop[0] * h[0] * (x + 0.5) - across) *
                           medium->length_unit * at->length;
        for (int axis = 0; axis < 3 && kind == VELOCITY; axis++)
            states[x][axis] *= factor;
    }
}

static void magnitudes(const vh_job *job, int kind, double range[2])
{
    range[0] = range[1] = kind == VELOCITY ? job->scale : sqrt(job->scale);
}

const vh_field_set vh_flow_fields = {.count = sizeof kinds / sizeof *kinds,
                                     .kinds = kinds,
                                     .state_length = 4,
                                     .potentials = 1,
                                     .evaluate = evaluate,
                                     .magnitudes = magnitudes};
