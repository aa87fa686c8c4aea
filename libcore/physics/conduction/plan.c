#include "libcore/physics/conduction/plan.h"
#include "libcore/engine/fft/lengths.h"

#include <float.h>
#include <math.h>

#define FRUGALITY 1.1 /* how much longer the FFT may take, for its smaller memory */

static const double unit[3] = {1, 1, 1};

static double contrast(const vh_materials *materials, const double reference[3])
{
    double least = 0, greatest = 0;
    vh_materials_range(materials, reference, &least, &greatest);
    return greatest / least;
}

/* Single precision is tried only where it is likely to do; the run finds out if it does not. */
static bool needs_double(const vh_job *job)
{
    const voxhom_options *options = job->options;
    const double *h = job->grid->voxel_size;
    const double aspect = fmax(h[0], fmax(h[1], h[2])) / fmin(h[0], fmin(h[1], h[2]));
    return options->method != VOXHOM_METHOD_CG || options->stop == VOXHOM_STOP_RESIDUAL ||
           options->tolerance < (options->scheme == VOXHOM_SCHEME_SPECTRAL ? 1e-6 : 2e-7) ||
           contrast(job->materials, unit) * aspect * aspect > 2e4;
}

static double digits(const vh_job *job)
{
    return fmax(-log10(job->options->tolerance), 3);
}

/* The two forecasts are in nanoseconds a voxel, fitted to the benchmark; only their ratio counts.
 */
static double fft_time(const vh_job *job, const vh_plan *plan)
{
    const bool is_fe = plan->scheme == VOXHOM_SCHEME_FE;
    const int64_t doubling = is_fe && job->options->boundary == VOXHOM_BC_PLATES ? 2 : 1;
    double step = is_fe ? 4.3 : 3.8;
    for (int axis = 0; axis < 2; axis++)
        step += 0.5 * (double)doubling * vh_length_cost(doubling * job->grid->size[axis]);
    const double hardness =
        job->materials->insulator >= 0 ? 30 : sqrt(contrast(job->materials, plan->reference));
    return job->load_count * (3 + step * 0.58 * digits(job) * hardness);
}

static double multigrid_time(const vh_job *job, const vh_plan *plan)
{
    const double setups = job->options->boundary == VOXHOM_BC_PLATES ? job->load_count : 1;
    const double steps = digits(job) * (plan->scheme == VOXHOM_SCHEME_FE ? 1.7 : 0.85);
    return job->occupancy.stored * (35 * setups + 9.5 * steps * job->load_count);
}

static voxhom_preconditioner choose_preconditioner(const vh_job *job, const vh_plan *plan)
{
    const voxhom_options *options = job->options;
    if (options->preconditioner != VOXHOM_PRECOND_AUTO)
        return options->preconditioner;
    /* A residual is measured through the preconditioner, and the paper's is that of the FFT. */
    const bool only_fft = plan->scheme == VOXHOM_SCHEME_SPECTRAL ||
                          plan->method != VOXHOM_METHOD_CG ||
                          (options->stop == VOXHOM_STOP_RESIDUAL && job->materials->insulator < 0);
    if (only_fft || job->grid->size[0] * job->grid->size[1] > 1 << 26 ||
        fft_time(job, plan) < FRUGALITY * multigrid_time(job, plan))
        return VOXHOM_PRECOND_FFT;
    vh_plan fft = *plan, multigrid = *plan;
    fft.preconditioner = VOXHOM_PRECOND_FFT;
    multigrid.preconditioner = VOXHOM_PRECOND_MULTIGRID;
    const double need = vh_plan_peak_bytes(job, &multigrid);
    const bool fits = options->memory_limit == 0 || need <= (double)options->memory_limit ||
                      need <= vh_plan_peak_bytes(job, &fft);
    return vh_comm_all(job->grid->comm, fits) ? VOXHOM_PRECOND_MULTIGRID : VOXHOM_PRECOND_FFT;
}

/* The paper's: (1 - omega) kmin + omega kmax. */
static double reference_conductivity(const vh_job *job)
{
    double least = 0, greatest = 0;
    vh_materials_range(job->materials, unit, &least, &greatest);
    least = greatest;
    for (int m = 0; m < job->materials->count; m++)
        for (int axis = 0; axis < 3; axis++)
            least = fmin(least, job->materials->k[m][axis]);
    return fmax((1 - job->options->omega) * least + job->options->omega * greatest, 1e-100);
}

vh_plan vh_plan_for(const vh_job *job)
{
    vh_plan plan = {.scheme = job->options->scheme,
                    .method = job->options->method,
                    .double_precision = needs_double(job),
                    .reference = {1, 1, 1},
                    .lambda = reference_conductivity(job)};
    double shape[3];
    vh_materials_shape(job->materials, shape);
    const bool may_shape = plan.scheme != VOXHOM_SCHEME_SPECTRAL && plan.method == VOXHOM_METHOD_CG;
    const bool helps_fft = contrast(job->materials, shape) < 0.99 * contrast(job->materials, unit);
    for (int axis = 0; may_shape && helps_fft && axis < 3; axis++)
        plan.reference[axis] = shape[axis];
    plan.preconditioner = choose_preconditioner(job, &plan);
    for (int axis = 0; plan.preconditioner == VOXHOM_PRECOND_MULTIGRID && axis < 3; axis++)
        plan.reference[axis] = shape[axis];
    return plan;
}

static double plane_voxels(const vh_job *job)
{
    return (double)(job->grid->size[0] * job->grid->size[1]);
}

static double slab_voxels(const vh_job *job)
{
    return plane_voxels(job) * (double)job->grid->slab.count;
}

static double real_bytes(const vh_plan *plan)
{
    return plan->double_precision ? sizeof(double) : sizeof(float);
}

/* Corners reach one point further into the insulator than voxels, and past sealed faces. */
static vh_occupancy occupancy_of(const vh_job *job, const vh_plan *plan)
{
    vh_occupancy t = job->occupancy;
    if (plan->scheme != VOXHOM_SCHEME_FE)
        return t;
    const double nx = (double)job->grid->size[0], bricks = ceil(nx / 8);
    const double wider =
        job->options->boundary == VOXHOM_BC_PLATES ? ceil((nx + 1) / 8) / bricks : 1;
    t.conducting = fmin(1, t.conducting + 2.5 * t.runs);
    t.stored = wider * fmin(8 * bricks / nx, t.stored + 3 * t.runs);
    return t;
}

static double vector_bytes(const vh_job *job, const vh_plan *plan)
{
    const bool has_ghosts =
        job->options->boundary == VOXHOM_BC_PERIODIC || job->grid->comm->size > 1;
    const double voxels = slab_voxels(job) + (has_ghosts ? 2 * plane_voxels(job) : 0);
    return real_bytes(plan) * voxels *
           (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID ? occupancy_of(job, plan).stored : 1);
}

/* The medium and the solutions of the loads that share it. */
static double stage_bytes(const vh_job *job, const vh_plan *plan)
{
    const int loads = job->options->boundary == VOXHOM_BC_PLATES ? 1 : job->load_count;
    const bool is_sparse = plan->preconditioner == VOXHOM_PRECOND_MULTIGRID;
    return loads * vector_bytes(job, plan) * (plan->scheme == VOXHOM_SCHEME_SPECTRAL ? 3 : 1) +
           slab_voxels(job) * (vh_medium_copies(job->materials, job->grid) +
                               (is_sparse ? occupancy_of(job, plan).stored / 2 : 0)) +
           2 * plane_voxels(job);
}

double vh_plan_kept_bytes(const vh_job *job, const vh_plan *plan)
{
    const int stages = job->options->boundary == VOXHOM_BC_PLATES ? job->load_count : 1;
    const double runs =
        12 * job->occupancy.runs * slab_voxels(job) * (job->materials->insulator >= 0);
    return job->options->keep_fields ? stages * (stage_bytes(job, plan) + runs) : 0;
}

static double work_bytes(const vh_job *job, const vh_plan *plan)
{
    const double vector = vector_bytes(job, plan), real = real_bytes(plan);
    const double threads = fmin(job->options->threads, (double)job->grid->slab.count);
    const double planes =
        plane_voxels(job) * real * (plan->scheme == VOXHOM_SCHEME_FE ? 2 * threads : 0);
    if (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID) {
        /* Interfaces split aggregates; a coarse node has six links and a few vectors. */
        const vh_occupancy t = occupancy_of(job, plan);
        const double nodes = t.conducting / 7 + 0.4 * t.runs + 0.3 * t.interfaces;
        return 4 * vector + planes +
               slab_voxels(job) * (10.5 * t.stored + nodes * (32 + 12 * real));
    }
    const double fields = plan->method == VOXHOM_METHOD_CG_LS  ? 15
                          : plan->method == VOXHOM_METHOD_BICG ? 21
                                                               : 0;
    if (plan->scheme == VOXHOM_SCHEME_SPECTRAL)
        return (5 + fields) * vector + 7 * threads * plane_voxels(job) * real;
    return (3 + fields) * vector + planes + (5 + threads) * plane_voxels(job) * real;
}

double vh_plan_peak_bytes(const vh_job *job, const vh_plan *plan)
{
    const double search =
        20 * job->occupancy.runs * slab_voxels(job) * (job->materials->insulator >= 0);
    return fmax(stage_bytes(job, plan), vh_plan_kept_bytes(job, plan)) +
           fmax(work_bytes(job, plan), search);
}

void vh_plan_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings)
{
    /* Differences are taken in double, but a spectral gradient in the working precision. */
    settings->measure_error =
        4 * (plan->scheme == VOXHOM_SCHEME_SPECTRAL ? settings->epsilon : DBL_EPSILON);
    if (plan->preconditioner == VOXHOM_PRECOND_MULTIGRID) {
        /* Far below the truth: it only ends a solve whose residual has vanished at once. */
        settings->estimator = VH_BY_DECAY;
        settings->least_eigenvalue = 1e-5;
        settings->least_rate = plan->scheme == VOXHOM_SCHEME_FE ? 0.4 : 0.1;
        return;
    }
    double greatest = 0;
    settings->estimator = plan->method == VOXHOM_METHOD_CG ? VH_BY_RADAU : VH_BY_RESIDUAL;
    vh_materials_range(job->materials, plan->reference, &settings->least_eigenvalue, &greatest);
    /* With insulators the geometry sets it: a sheet that hangs on one voxel gives about 1 / N^2. */
    settings->least_is_guessed = job->materials->insulator >= 0;
    const int64_t *size = job->grid->size;
    if (settings->least_is_guessed)
        settings->least_eigenvalue /=
            4 * pow(fmax((double)size[0], fmax((double)size[1], (double)size[2])), 2);
}
