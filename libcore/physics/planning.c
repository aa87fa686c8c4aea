#include "libcore/physics/planning.h"
#include "libcore/physics/loads.h"

#include <math.h>

double vh_plane_voxels(const vh_job *job)
{
    const int64_t *size = job->sample->grid->size;
    return (double)(size[0] * (vh_is_turned(job) ? 1 : size[1]));
}

double vh_slab_voxels(const vh_job *job)
{
    const voxhom_grid *grid = job->sample->grid;
    return (double)(grid->size[0] * grid->size[1] * grid->slab.count);
}

static double run_count(const vh_job *job)
{
    const bool splits = job->interfaces && job->interfaces->insulate;
    const double runs = job->occupancy.runs + (splits ? job->occupancy.interfaces : 0);
    return job->map->empty >= 0 ? runs * vh_slab_voxels(job) : 0;
}

/* With the medium, and the runs that the fields need. */
static double group_bytes(const vh_job *job, double solution)
{
    const bool has_fields = job->options->keep_fields || job->options->load_finished;
    const double faces =
        job->interfaces ? 3 * (job->occupancy.interfaces + 2 * job->occupancy.runs) : 0;
    const double bytes = !job->map->is_identity + 2 * vh_is_wide(job->map) + 12 * faces;
    return solution + bytes * vh_slab_voxels(job) + 2 * vh_plane_voxels(job) +
           (has_fields ? 12 * run_count(job) : 0);
}

double vh_kept_bytes(const vh_job *job, double solution)
{
    return job->options->keep_fields ? job->group_count * group_bytes(job, solution) : 0;
}

double vh_peak_bytes(const vh_job *job, double solution, double work)
{
    const double search = 20 * run_count(job);
    return fmax(group_bytes(job, solution), vh_kept_bytes(job, solution)) + fmax(work, search) +
           (job->directions ? sizeof(vh_direction) * vh_slab_voxels(job) : 0);
}

voxhom_preconditioner vh_multigrid_if_it_fits(const vh_job *job, vh_plan plan,
                                              vh_bytes_for solution, vh_bytes_for work)
{
    plan.preconditioner = VOXHOM_PRECOND_FFT;
    const double other = vh_peak_bytes(job, solution(job, &plan), work(job, &plan));
    plan.preconditioner = VOXHOM_PRECOND_MULTIGRID;
    const double need = vh_peak_bytes(job, solution(job, &plan), work(job, &plan)),
                 limit = (double)job->options->memory_limit;
    const bool fits = vh_plane_voxels(job) <= 1 << 26 && (limit == 0 || need <= fmax(limit, other));
    return vh_comm_all(job->sample->grid->comm, fits) ? VOXHOM_PRECOND_MULTIGRID
                                                      : VOXHOM_PRECOND_FFT;
}

bool vh_needs_double(const vh_job *job, double contrast)
{
    const double aspect = vh_longest_edge(job->sample->grid) / vh_shortest_edge(job->sample->grid);
    return job->options->stop == VOXHOM_STOP_RESIDUAL || job->options->tolerance < 2e-7 ||
           contrast * aspect * aspect > 2e4;
}

vh_occupancy vh_corner_occupancy(const vh_job *job)
{
    vh_occupancy t = job->occupancy;
    const double nx = (double)job->sample->grid->size[0], bricks = ceil(nx / 8);
    const double wider =
        job->options->boundary == VOXHOM_BC_PLATES ? ceil((nx + 1) / 8) / bricks : 1;
    t.filled = fmin(1, t.filled + 2.5 * t.runs);
    t.stored = wider * fmin(8 * bricks / nx, t.stored + 3 * t.runs);
    return t;
}

double vh_digits(const vh_job *job)
{
    return fmax(-log10(job->options->tolerance), 3);
}
