#include "libcore/physics/flow/plan.h"
#include "libcore/physics/planning.h"

vh_plan vh_flow_plan(const vh_job *job)
{
    return (vh_plan){VOXHOM_PRECOND_MULTIGRID,
                     vh_needs_double(job, 100) || job->options->tolerance < 1e-5};
}

static double points(const vh_job *job)
{
    return (vh_slab_voxels(job) + 2 * vh_plane_voxels(job)) * job->occupancy.stored;
}

double vh_flow_solution_bytes(const vh_job *job, const vh_plan *plan)
{
    return points(job) * (4 * job->largest_group * vh_real_bytes(plan) + 0.5);
}

/* Five vectors, the couplings, and four multigrids; the weights of Darcy's are all distinct. */
double vh_flow_work_bytes(const vh_job *job, const vh_plan *plan)
{
    const double real = vh_real_bytes(plan),
                 nodes = job->occupancy.filled / 7 + 0.4 * job->occupancy.runs;
    return points(job) * (26 * real + 3.5 + 4 * 8.5) +
           4 * vh_slab_voxels(job) * nodes * (32 + 12 * real);
}

void vh_flow_monitor(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings)
{
    (void)job, (void)plan;
    settings->estimator = VH_BY_RITZ;
    settings->least_eigenvalue = 0.05; /* until the iteration finds a lower one */
    settings->measure_error = 10 * settings->epsilon;
}
