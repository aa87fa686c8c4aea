#include "libcore/physics/elasticity/plan.h"
#include "libcore/engine/fft/lengths.h"
#include "libcore/physics/elasticity/solids.h"
#include "libcore/physics/planning.h"

#include <float.h>
#include <math.h>

static double contrast(const vh_job *job)
{
    const vh_solids *solids = job->model;
    return solids->greatest / solids->least;
}

/* Whether parts of the solid can bend, which the FFT does not see. */
static bool can_bend(const vh_job *job)
{
    return job->map->empty >= 0 || job->options->sides == VOXHOM_SIDES_FREE;
}

/* The two forecasts are in nanoseconds per voxel, fitted to the benchmark. Only their ratio
 * counts. */
static double fft_time(const vh_job *job)
{
    const int64_t doubling = job->options->boundary == VOXHOM_BC_PLATES ? 2 : 1;
    double step = 12;
    for (int axis = 0; axis < 3; axis++)
        step += 1.5 * (double)doubling * vh_length_cost(doubling * job->sample->grid->size[axis]);
    const double pores = 1 - job->occupancy.filled;
    const int64_t *size = job->sample->grid->size;
    /* In a plane, far fewer pores leave slender parts between them. */
    const bool is_flat = size[0] == 1 || size[1] == 1 || size[2] == 1;
    const double bending = 1 + 2 * can_bend(job) + (is_flat ? 700 : 130) * pores * pores;
    return job->load_count * step * 0.55 * vh_digits(job) * sqrt(contrast(job)) * bending;
}

static double multigrid_time(const vh_job *job)
{
    const double steps =
        vh_digits(job) * (1.2 + 6 * (1 - job->occupancy.filled) + 0.7 * log10(contrast(job)));
    return vh_corner_occupancy(job).stored *
           (450 * job->group_count + 75 * steps * job->load_count);
}

vh_plan vh_elasticity_plan(const vh_job *job)
{
    const vh_solids *solids = job->model;
    const double ratio = fmax(solids->reference.bulk, 1 / solids->reference.bulk);
    vh_plan plan = {job->options->preconditioner, vh_needs_double(job, contrast(job) * ratio)};
    if (plan.preconditioner == VOXHOM_PRECOND_AUTO)
        plan.preconditioner = fft_time(job) < multigrid_time(job)
                                  ? VOXHOM_PRECOND_FFT
                                  : vh_multigrid_if_it_fits(job, plan, vh_elasticity_solution_bytes,
                                                            vh_elasticity_work_bytes);
    return plan;
}

static double plane_points(const vh_job *job)
{
    const int64_t *size = job->sample->grid->size,
                  more = job->options->boundary == VOXHOM_BC_PLATES;
    return (double)((size[0] + more) * (size[1] + more));
}

static double points(const vh_job *job)
{
    const bool has_ghosts =
        job->options->boundary == VOXHOM_BC_PERIODIC || job->sample->grid->comm->size > 1;
    return plane_points(job) * (double)(job->sample->grid->slab.count + 1 + has_ghosts);
}

static double vector_bytes(const vh_job *job, const vh_plan *plan)
{
    return 3 * vh_real_bytes(plan) * points(job) *
           (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID ? vh_corner_occupancy(job).stored : 1);
}

double vh_elasticity_solution_bytes(const vh_job *job, const vh_plan *plan)
{
    const bool is_sparse = plan->preconditioner == VOXHOM_PRECOND_MULTIGRID;
    return job->largest_group * vector_bytes(job, plan) +
           (is_sparse ? points(job) * vh_corner_occupancy(job).stored / 2 : 0);
}

double vh_elasticity_work_bytes(const vh_job *job, const vh_plan *plan)
{
    const double vector = vector_bytes(job, plan), real = vh_real_bytes(plan);
    if (plan->preconditioner == VOXHOM_PRECOND_FFT)
        return (job->sample->grid->comm->size > 1 ? 4 : 3) * vector +
               job->options->threads * plane_points(job) * real;
    /* A body has some twenty joints of 6 x 6 numbers. */
    const vh_occupancy t = vh_corner_occupancy(job);
    const double bodies = t.filled / 56 + 0.12 * t.runs + 0.15 * fmin(t.interfaces, 0.3);
    return 6 * vector + points(job) * (4 * t.stored + bodies * 20 * 40 * real);
}

void vh_elasticity_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings)
{
    const vh_solids *solids = job->model;
    settings->measure_error = 4 * DBL_EPSILON;
    settings->vanishing = job->map->empty >= 0 ? 1e-15 / contrast(job) : 0;
    if (plan->preconditioner == VOXHOM_PRECOND_FFT && !can_bend(job)) {
        settings->estimator = VH_BY_RADAU;
        settings->least_eigenvalue = solids->least;
        return;
    }
    /* Far below the truth: it only ends a solve whose residual has vanished at once. */
    settings->estimator = VH_BY_DECAY;
    settings->least_eigenvalue = 1e-7 / contrast(job);
    settings->least_rate = 0.5;
    /* A large sample has so many slow modes that they show in the decay. A small one can hide a
     * few, and has time to look for them. */
    const int64_t *size = job->sample->grid->size;
    const double solid =
        job->occupancy.filled * (double)size[0] * (double)size[1] * (double)size[2];
    const bool is_fft = plan->preconditioner == VOXHOM_PRECOND_FFT;
    settings->caution = fmin(fmax(1, sqrt((is_fft ? 1e6 : 3e4) / solid)), 100) *
                        (is_fft ? fmin(sqrt(contrast(job)), 10) : 1);
    settings->patience = is_fft ? 20 : 1;
}
