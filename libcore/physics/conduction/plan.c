#include "libcore/physics/conduction/plan.h"
#include "libcore/engine/fft/lengths.h"
#include "libcore/grid/faces.h"
#include "libcore/physics/conduction/conductors.h"
#include "libcore/physics/planning.h"

#include <float.h>
#include <math.h>

#define FRUGALITY 1.1 /* how much longer the FFT may take, for its smaller memory */

static const double unit[3] = {1, 1, 1};

static double contrast(const vh_conductors *conductors, const double reference[3])
{
    double least = 0, greatest = 0;
    vh_conductors_range(conductors, reference, 0.5, &least, &greatest);
    return greatest / least;
}

const double *vh_conduction_reference(const vh_job *job)
{
    const vh_conductors *conductors = job->model;
    const bool may_shape =
        job->options->scheme != VOXHOM_SCHEME_SPECTRAL && job->options->method == VOXHOM_METHOD_CG;
    return may_shape && contrast(conductors, conductors->shape) < 0.99 * contrast(conductors, unit)
               ? conductors->shape
               : unit;
}

double vh_conduction_lambda(const vh_job *job)
{
    const vh_conductors *conductors = job->model;
    double least = 0, greatest = 0;
    vh_conductors_range(conductors, unit, 1, &least, &greatest);
    least = greatest;
    for (int m = 0; m < conductors->map.count; m++)
        for (int axis = 0; axis < 3; axis++)
            least = fmin(least, conductors->k[m][axis]);
    return fmax((1 - job->options->omega) * least + job->options->omega * greatest, 1e-100);
}

static bool needs_double(const vh_job *job)
{
    const voxhom_options *options = job->options;
    return options->method != VOXHOM_METHOD_CG ||
           vh_needs_double(job, contrast(job->model, unit)) ||
           (options->scheme == VOXHOM_SCHEME_SPECTRAL && options->tolerance < 1e-6);
}

/* The two forecasts are in nanoseconds per voxel, fitted to the benchmark. Only their ratio
 * counts. */
static double fft_time(const vh_job *job)
{
    const bool is_fe = job->options->scheme == VOXHOM_SCHEME_FE;
    const int64_t doubling = is_fe && job->options->boundary == VOXHOM_BC_PLATES ? 2 : 1;
    double step = is_fe ? 4.3 : 3.8;
    for (int axis = 0; axis < 2; axis++)
        step += 0.5 * (double)doubling * vh_length_cost(doubling * job->sample->grid->size[axis]);
    const double hardness =
        job->map->empty >= 0 ? 30 : sqrt(contrast(job->model, vh_conduction_reference(job)));
    return job->load_count * (3 + step * 0.58 * vh_digits(job) * hardness);
}

static double multigrid_time(const vh_job *job)
{
    const double steps = vh_digits(job) * (job->options->scheme == VOXHOM_SCHEME_FE ? 1.4 : 0.85);
    return job->occupancy.stored * (35 * job->group_count + 9.5 * steps * job->load_count);
}

static voxhom_preconditioner choose_preconditioner(const vh_job *job, const vh_plan *plan)
{
    const voxhom_options *options = job->options;
    if (options->preconditioner != VOXHOM_PRECOND_AUTO)
        return options->preconditioner;
    /* A residual is measured through the preconditioner, and the paper's is that of the FFT. */
    const bool only_fft = job->options->scheme == VOXHOM_SCHEME_SPECTRAL ||
                          job->options->method != VOXHOM_METHOD_CG ||
                          (options->stop == VOXHOM_STOP_RESIDUAL && job->map->empty < 0);
    if (only_fft || fft_time(job) < FRUGALITY * multigrid_time(job))
        return VOXHOM_PRECOND_FFT;
    return vh_multigrid_if_it_fits(job, *plan, vh_conduction_solution_bytes,
                                   vh_conduction_work_bytes);
}

vh_plan vh_conduction_plan(const vh_job *job)
{
    vh_plan plan = {.double_precision = needs_double(job)};
    plan.preconditioner = choose_preconditioner(job, &plan);
    return plan;
}

static vh_occupancy occupancy_of(const vh_job *job)
{
    return job->options->scheme == VOXHOM_SCHEME_FE ? vh_corner_occupancy(job) : job->occupancy;
}

static double vector_bytes(const vh_job *job, const vh_plan *plan)
{
    const bool has_ghosts =
        job->options->boundary == VOXHOM_BC_PERIODIC || job->sample->grid->comm->size > 1;
    const double voxels = vh_slab_voxels(job) + (has_ghosts ? 2 * vh_plane_voxels(job) : 0);
    return vh_real_bytes(plan) * voxels *
           (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID ? occupancy_of(job).stored : 1);
}

double vh_conduction_solution_bytes(const vh_job *job, const vh_plan *plan)
{
    const bool is_sparse = plan->preconditioner == VOXHOM_PRECOND_MULTIGRID;
    return job->largest_group * vector_bytes(job, plan) *
               (job->options->scheme == VOXHOM_SCHEME_SPECTRAL ? 3 : 1) +
           vh_slab_voxels(job) * (is_sparse ? occupancy_of(job).stored / 2 : 0);
}

double vh_conduction_work_bytes(const vh_job *job, const vh_plan *plan)
{
    const double vector = vector_bytes(job, plan), real = vh_real_bytes(plan);
    const double threads = fmin(job->options->threads, (double)job->sample->grid->slab.count);
    const double planes =
        vh_plane_voxels(job) * real * (job->options->scheme == VOXHOM_SCHEME_FE ? 2 * threads : 0);
    if (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID) {
        /* Interfaces split aggregates; a coarse node has six links and a few vectors. */
        const vh_occupancy t = occupancy_of(job);
        const double nodes = t.filled / 7 + 0.4 * t.runs + 0.3 * fmin(t.interfaces, 0.3);
        /* Few bricks share their weights where those vary from voxel to voxel. */
        const double distinct = job->directions || job->map->count > 16 ? 1
                                : job->interfaces                       ? fmin(1, 6 * t.interfaces)
                                                                        : 0;
        return (3 + plan->double_precision + 6 * distinct) * vector + planes +
               vh_slab_voxels(job) * (9 * t.stored + nodes * (32 + 12 * real));
    }
    const double fields = job->options->method == VOXHOM_METHOD_CG_LS  ? 15
                          : job->options->method == VOXHOM_METHOD_BICG ? 21
                                                                       : 0;
    if (job->options->scheme == VOXHOM_SCHEME_SPECTRAL)
        return (5 + fields) * vector + 7 * threads * vh_plane_voxels(job) * real;
    return (3 + fields) * vector + planes + (5 + threads) * vh_plane_voxels(job) * real;
}

void vh_conduction_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings)
{
    /* Differences are taken in double, but a spectral gradient in the working precision. */
    settings->measure_error =
        4 * (job->options->scheme == VOXHOM_SCHEME_SPECTRAL ? settings->epsilon : DBL_EPSILON);
    if (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID) {
        /* Far below the truth: it only ends a solve whose residual has vanished at once. */
        settings->estimator = VH_BY_DECAY;
        settings->least_eigenvalue = 1e-5;
        settings->least_rate = job->options->scheme == VOXHOM_SCHEME_FE ? 0.4 : 0.1;
        return;
    }
    double greatest = 0;
    settings->estimator = job->options->method == VOXHOM_METHOD_CG ? VH_BY_RADAU : VH_BY_RESIDUAL;
    vh_conductors_range(job->model, vh_conduction_reference(job), VH_LEAST_COSINE,
                        &settings->least_eigenvalue, &greatest);
    /* With insulators the geometry sets it: a sheet that hangs on one voxel gives about 1 / N^2. */
    settings->least_is_guessed = job->map->empty >= 0;
    const int64_t *size = job->sample->grid->size;
    if (settings->least_is_guessed)
        settings->least_eigenvalue /=
            4 * pow(fmax((double)size[0], fmax((double)size[1], (double)size[2])), 2);
}
