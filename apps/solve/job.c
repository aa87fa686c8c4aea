/* Planning a solve within the memory there is, and running it. */
#include "apps/solve/ranks.h"
#include "apps/solve/solve.h"
#include "io/vtk/fields_file.h"
#include "libcore/base/memory.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"
#include "libcore/solver/properties.h"

#include <inttypes.h>
#include <math.h>
#include <omp.h>

static bool show_progress(const voxhom_progress *progress, void *context)
{
    const vh_solve_job *job = context;
    /* Until a load is finished there is nothing to save, and no reason to keep the user waiting.
     * Its last iteration counts, since the next load's set-up comes before the next report. */
    vh_cli_defer_signals(progress->solve > 0 ||
                         progress->error_estimate <= job->result->settings->tolerance);
    char error[32] = "", detail[96];
    if (isfinite(progress->error_estimate))
        (void)snprintf(error, sizeof error, ", error %.1e", progress->error_estimate);
    (void)snprintf(detail, sizeof detail, "%s %s, iteration %" PRId64 "%s",
                   progress->for_bounds ? "bound" : "load", progress->load, progress->iteration,
                   error);
    vh_cli_progress(job->cli, "solving", fmin(progress->fraction, 0.999), detail);
    return !vh_cli_interrupted();
}

static bool take_figures(const voxhom_solver *solver, int load, void *context)
{
    const vh_solve_job *job = context;
    vh_figures_take_load(job->figures, solver, load);
    return true;
}

static void show_warnings(vh_solve_job *job)
{
    while (job->warnings_shown < job->result->warning_count)
        vh_cli_warn(job->cli, "%s", job->result->warnings[job->warnings_shown++]);
}

/* What this process may take: ranks on one machine share all limits but those of ulimit. */
static vh_memory memory_share(int ranks_here)
{
    vh_memory memory = vh_memory_available();
    if (memory.is_shared && ranks_here > 1)
        memory.bytes /= (uint64_t)ranks_here;
    return memory;
}

/* `how_much` is "about" or "at least". */
static voxhom_status refuse_memory(const vh_solve_job *job, int ranks, const char *how_much,
                                   double needed, vh_memory memory)
{
    const bool several_loads = job->result && job->result->load_count > 1;
    return VH_FAIL(
        &job->cli->error, VOXHOM_NO_MEMORY,
        "the solve needs %s %s of memory%s, and %s is available (%s); --crop or --bin the "
        "scan, %s%sor spread the grid over %s%s",
        how_much, vh_format_bytes(needed).text, ranks > 1 ? " per rank" : "",
        vh_format_bytes((double)memory.bytes).text, memory.limit,
        several_loads ? "solve one load at a time with --load, " : "",
        job->keep_fields ? "do without the fields, " : "",
        ranks > 1 ? "more machines with MPI" : "several machines with MPI (voxhom-solve-mpi)",
        VH_MEMORY_OVERRIDE);
}

voxhom_status vh_solve_check_size(const vh_solve_job *job, const vh_comm *comm)
{
    const int64_t *size = job->header->size;
    const double voxels = (double)size[0] * (double)size[1] *
                          (double)vh_slab_of(size[2], comm->rank, comm->size).count;
    const double needed = voxels * vh_least_bytes(&job->request->materials, &job->request->options);
    const vh_memory memory = memory_share(job->ranks_here);
    /* What is read within a second gets the solver's own, closer, estimate. */
    const bool can_wait = voxels <= (double)memory.bytes && (voxels < 5e8 || job->dry_run);
    if (can_wait || needed <= (double)memory.bytes)
        return VOXHOM_OK;
    return refuse_memory(job, comm->size, "at least", needed, memory);
}

static voxhom_status create_solver(vh_solve_job *job, uint64_t memory_limit)
{
    voxhom_options options = job->request->options;
    options.keep_fields = job->keep_fields;
    options.memory_limit = memory_limit;
    options.progress = show_progress;
    options.load_finished = job->figures ? take_figures : NULL;
    options.progress_context = job;
    const voxhom_status status = voxhom_solver_create_with(
        job->grid, &job->request->materials, &options, &job->solver, &job->cli->error);
    job->result = status ? NULL : voxhom_solver_result(job->solver);
    return status;
}

voxhom_status vh_solve_plan(vh_solve_job *job)
{
    voxhom_error *error = &job->cli->error;
    const char *directions = job->request->directions;
    voxhom_status status =
        vh_agree(job->grid->comm,
                 directions ? vh_read_directions(directions, job->grid, error) : VOXHOM_OK, error);
    if (status)
        return status;
    vh_memory memory = memory_share(job->ranks_here);
    const uint64_t held = vh_memory_resident();
    const uint64_t writing = job->keep_fields ? vh_fields_memory(job->grid) : 0;
    /* Within a limit, the solver may choose a leaner way. Without, it tells how much it needs. */
    status = create_solver(job, memory.bytes > writing ? memory.bytes - writing : 1);
    if (status == VOXHOM_NO_MEMORY)
        status = create_solver(job, 0);
    if (status)
        return status;
    show_warnings(job);
    job->memory_needed = held + job->result->memory_estimate + writing;
    memory.bytes += memory.bytes < UINT64_MAX - held ? held : 0;
    job->memory_available = memory.bytes;
    if (!vh_group_phases(job->result, &job->arena, &job->groups))
        status = VH_NO_MEMORY(error, "the list of phases");
    else if (job->memory_needed > job->memory_available)
        status =
            refuse_memory(job, job->grid->comm->size, "about", (double)job->memory_needed, memory);
    status = vh_agree(job->grid->comm, status, &job->cli->error);
    if (!status || !job->dry_run || job->arena.failed)
        return status;
    vh_cli_warn(job->cli, "%s", job->cli->error.message);
    return VOXHOM_OK;
}

static int finished_loads(const voxhom_result *result)
{
    int count = 0;
    for (int i = 0; i < result->load_count; i++)
        count += result->loads[i]->finished;
    return count;
}

/* Whatever goes wrong here, the result stands. */
static void add_uncertainty(vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    voxhom_uncertainty_options options = VOXHOM_UNCERTAINTY_OPTIONS_INIT;
    options.segmenter = job->segmenter;
    options.progress = vh_cli_show_step;
    options.progress_context = cli;
    voxhom_error error = {""};
    vh_cli_defer_signals(true);
    const voxhom_status status =
        voxhom_uncertainty_create(job->solver, &options, &job->uncertainty, &error);
    vh_cli_defer_signals(false);
    vh_cli_progress(cli, "uncertainty", 1, NULL);
    if (status)
        vh_cli_warn(cli, "the result comes without its uncertainty: %s",
                    status == VOXHOM_CANCELLED ? "interrupted" : error.message);
}

voxhom_status vh_solve_run(vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    const double start = omp_get_wtime();
    voxhom_status status = voxhom_solver_run(job->solver, &cli->error);
    vh_cli_defer_signals(false);
    vh_cli_progress(cli, "solving", 1, NULL);
    job->seconds = omp_get_wtime() - start;
    job->status = status;
    job->interrupted = status == VOXHOM_CANCELLED;
    show_warnings(job);
    if (!status && job->wants_uncertainty && job->result->loads[0]->axis >= 0)
        add_uncertainty(job);
    if (!job->interrupted)
        return status;
    vh_cli_warn(cli, "the run was interrupted; the results are those of %d of its %d loads",
                finished_loads(job->result), job->result->load_count);
    return VH_FAIL(&cli->error, status, "interrupted");
}

bool vh_solve_has_result(const vh_solve_job *job, voxhom_status status)
{
    return status == VOXHOM_OK || status == VOXHOM_NOT_CONVERGED ||
           (status == VOXHOM_CANCELLED && finished_loads(job->result) > 0);
}

bool vh_solve_converged(const vh_solve_job *job)
{
    return job->status == VOXHOM_OK && finished_loads(job->result) == job->result->load_count;
}

void vh_solve_release(vh_solve_job *job)
{
    voxhom_uncertainty_destroy(job->uncertainty);
    voxhom_solver_destroy(job->solver);
    vh_arena_release(&job->arena);
    job->uncertainty = NULL;
    job->solver = NULL;
    job->result = NULL;
}
