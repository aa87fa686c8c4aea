#include "libcore/physics/conduction/bounds.h"
#include "libcore/base/symmetric.h"
#include "libcore/physics/conduction/conductors.h"

#include <math.h>

/* The mean of the inverse, over a phase's directions. */
static void invert_fibre(const vh_job *job, int phase, double inverse[6])
{
    const double *fibre = job->sample->phases[phase].fibre;
    const double *mean = ((const vh_conductors *)job->model)->orientation.of_phase[phase];
    for (int i = 0; i < 6; i++)
        inverse[i] = job->scale * ((i < 3) / fibre[1] + (1 / fibre[0] - 1 / fibre[1]) * mean[i]);
}

/* With sealed sides the mean field across the load is free, which lowers the bound for full
 * tensors. In a core that is not a prism, the uniform current that gives the lower bound fits only
 * into the straight rows, a share c of it; however the phases lie, that leaves c^2 of the bound. */
void vh_wiener_bounds(const vh_job *job, double straight, double lower[3], double upper[3])
{
    double mean_inverse[6] = {0}, harmonic[6] = {0};
    bool insulates = false;
    upper[0] = upper[1] = upper[2] = 0;
    for (int p = 0; p < job->sample->phase_count; p++) {
        const voxhom_phase_result *phase = &job->sample->phases[p];
        double k[6], inverse[6];
        for (int i = 0; i < 6; i++)
            k[i] = phase->conductivity[i] / job->scale;
        insulates |= phase->fraction > 0 && vh_symmetric_is_zero(k);
        if (vh_symmetric_is_zero(k))
            continue;
        if (isnan(phase->fibre[0]))
            vh_symmetric_invert(k, inverse);
        else
            invert_fibre(job, p, inverse);
        for (int i = 0; i < 6; i++)
            mean_inverse[i] += phase->fraction * inverse[i];
        for (int axis = 0; axis < 3; axis++)
            upper[axis] += phase->fraction * k[axis];
    }
    if (job->options->boundary == VOXHOM_BC_PLATES)
        mean_inverse[3] = mean_inverse[4] = mean_inverse[5] = 0;
    if (!insulates)
        vh_symmetric_invert(mean_inverse, harmonic);
    for (int axis = 0; axis < 3; axis++) {
        const bool is_across_core =
            job->options->has_outside && job->options->loads && !(job->options->loads >> axis & 1);
        lower[axis] = is_across_core ? 0 : straight * straight * harmonic[axis] * job->scale;
        upper[axis] *= job->scale;
    }
}

/* 1 / <1 / (k + (d - 1) k0)> - (d - 1) k0 in d dimensions, written without the subtraction. */
double vh_conduction_hashin_shtrikman(const vh_job *job, double k0)
{
    const vh_sample *sample = job->sample;
    const int64_t *size = sample->grid->size;
    const double shift = (size[0] == 1 || size[1] == 1 || size[2] == 1 ? 1 : 2) * (k0 / job->scale);
    double weighted = 0, weights = 0;
    for (int p = 0; p < sample->phase_count && k0 > 0; p++) {
        const double k = sample->phases[p].conductivity[0] / job->scale;
        weighted += sample->phases[p].fraction * k / (k + shift);
        weights += sample->phases[p].fraction / (k + shift);
    }
    return k0 > 0 ? weighted / weights * job->scale : 0;
}
