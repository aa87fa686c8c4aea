/* voxhom-solve and voxhom-solve-mpi. A step that may fail on one rank alone ends in vh_agree. */
#include "apps/solve/fields.h"
#include "apps/solve/ranks.h"
#include "apps/solve/solve.h"
#include "libcore/grid/grid.h"

typedef struct {
    vh_solve_request solve;
    const char *fields_path;
    bool dry_run, uncertainty;
    const vh_ranks *ranks; /* or NULL */
} request;

static const vh_option output_options[] = {
    {"vtk", 0, "FILE", "Write the phases and each load's local fields, for ParaView", vh_take_text,
     offsetof(request, fields_path)},
    {"uncertainty", 0, NULL,
     "Also estimate the value at zero voxel size, and the effect of the sample's size",
     vh_take_flag, offsetof(request, uncertainty)},
    {"dry-run", 0, NULL, "Show the plan and the memory it needs, and solve nothing", vh_take_flag,
     offsetof(request, dry_run)},
    {0}};

static const vh_example examples[] = {
    {"Carbon fibres in air, with the local fields",
     "voxhom-solve grid.vti -k 0=0.0257 -k 1=12 --bc plates --vtk fields.vti"},
    {"The tortuosity of the pores along z",
     "voxhom-solve grid.vti -k 0=1 -k rest=0 --bc plates --load z --json result.json"},
    {"Young's modulus of a foam in a compression test",
     "voxhom-solve grid.vti --elastic 0=0 --elastic 1=70,0.33 --bc plates --sides free"},
    {"The permeability of its pores", "voxhom-solve grid.vti --flow 0 --bc plates"},
    {"A periodic cell with an orthotropic phase, and bounds on the exact answer",
     "voxhom-solve cell.vti -k 0=1,4,0.5 -k 1=10 --bounds"},
    {0}};

static const vh_example mpi_examples[] = {
    {"A porous scan on 16 ranks of 8 threads, with the local fields",
     "mpiexec -n 16 --map-by slot:PE=8 voxhom-solve-mpi grid.vti -k 0=1 -k rest=0 --bc plates "
     "--vtk fields.pvti"},
    {0}};

/* How a run ends: with the last failure. Any before it is printed as it is displaced. */
typedef struct {
    voxhom_status status;
    voxhom_error error;
} outcome;

static void add_step(vh_cli *cli, outcome *so_far, voxhom_status status)
{
    if (!status)
        return;
    if (so_far->status)
        vh_cli_print_error(cli, so_far->error.message);
    *so_far = (outcome){status, cli->error};
}

/* The small JSON goes first, so that a disk too full for the fields does not cost the result. */
static voxhom_status report(const vh_solve_job *job, const vh_fields_outputs *fields)
{
    vh_cli *cli = job->cli;
    outcome end = {job->status, cli->error};
    vh_cli_defer_signals(true);
    vh_solve_print_summary(job);
    const voxhom_status written = vh_cli_write_json(cli, cli->json, vh_solve_json(job));
    add_step(cli, &end, vh_agree(job->grid->comm, written, &cli->error));
    vh_cli_defer_signals(vh_cli_interrupted());
    if (vh_comm_all(job->grid->comm, !vh_cli_interrupted()))
        add_step(cli, &end, vh_fields_write(job, fields));
    cli->error = end.error;
    return end.status;
}

static voxhom_status solve(vh_solve_job *job, const vh_fields_outputs *fields)
{
    voxhom_status status = vh_solve_plan(job);
    if (status)
        return status;
    if (job->dry_run) {
        vh_solve_print_plan(job);
        return vh_cli_write_json(job->cli, job->cli->json, vh_solve_json(job));
    }
    status = vh_solve_run(job);
    return vh_solve_has_result(job, status) ? report(job, fields) : status;
}

static voxhom_status solve_slab(vh_cli *cli, const request *wanted, const vh_comm *comm,
                                vh_loaded_grid *loaded)
{
    vh_solve_job job = {.cli = cli,
                        .request = &wanted->solve,
                        .header = loaded->header,
                        .grid_path = cli->operands[0],
                        .keep_fields = wanted->fields_path,
                        .dry_run = wanted->dry_run,
                        .wants_uncertainty = wanted->uncertainty,
                        .ranks_here = wanted->ranks ? wanted->ranks->here : 0};
    vh_fields_outputs fields;
    voxhom_status status =
        vh_fields_open(cli, wanted->fields_path, wanted->ranks, comm->rank, &fields);
    status = vh_agree(comm, status ? status : vh_solve_check_size(&job, comm), &cli->error);
    if (status)
        return status;
    status = vh_grid_file_read(loaded->file, comm, &loaded->grid, &cli->error);
    status = vh_agree(comm, status, &cli->error);
    if (status)
        return status;
    job.grid = loaded->grid;
    status = solve(&job, &fields);
    vh_solve_release(&job);
    return status;
}

static voxhom_status agree(vh_cli *cli, voxhom_status status, void *context)
{
    const vh_ranks *ranks = ((const request *)context)->ranks;
    return ranks ? vh_agree(ranks->all, status, &cli->error) : status;
}

/* `busy` spans the ranks that get slices, and is NULL on the others. */
static voxhom_status share_out(vh_cli *cli, const vh_comm *all, int64_t slices,
                               const vh_comm **busy)
{
    const int count = vh_busy_ranks(slices, all->size);
    if (count < all->size)
        vh_cli_note(cli, "the slices go to %d of the %d ranks; the others stay idle", count,
                    all->size);
    return all->narrow(all, count, busy) ? VOXHOM_OK
                                         : VH_NO_MEMORY(&cli->error, "the list of ranks");
}

static voxhom_status run(vh_cli *cli, void *context)
{
    request *wanted = context;
    vh_loaded_grid loaded = {0};
    voxhom_status status = vh_solve_check(cli, &wanted->solve);
    if (!status && wanted->uncertainty && vh_is_prescribed(&wanted->solve))
        status = VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                         "--uncertainty needs unit loads; leave it out, or use --load");
    if (!status)
        status = vh_open_grid(cli, cli->operands[0], wanted->solve.array, &loaded);
    status = agree(cli, status, wanted);
    const vh_comm *busy = NULL;
    if (!status && loaded.header)
        status = share_out(cli, wanted->ranks ? wanted->ranks->all : &vh_comm_alone,
                           loaded.header->size[2], &busy);
    if (busy)
        status = solve_slab(cli, wanted, busy, &loaded);
    else if (!status)
        vh_cli_defer_signals(true); /* its death would end the ranks that have results */
    vh_loaded_grid_release(&loaded);
    if (busy)
        busy->release(busy);
    return status;
}

int vh_solve_main(int argc, char **argv, const vh_ranks *ranks)
{
    request wanted = {.solve = VH_SOLVE_REQUEST_INIT, .ranks = ranks};
    const vh_option_group groups[] = {{"Materials", vh_material_options, &wanted.solve},
                                      {"Problem", vh_problem_options, &wanted.solve},
                                      {NULL, vh_sample_options, &wanted.solve},
                                      {NULL, vh_array_options, &wanted.solve},
                                      {"Method", vh_method_options, &wanted.solve},
                                      {"Output", output_options, &wanted},
                                      {0}};
    const vh_tool tool = {
        .name = ranks ? "voxhom-solve-mpi" : "voxhom-solve",
        .usage = "GRID MATERIALS [OPTION...]",
        .description =
            ranks
                ? "Compute the conductivity, stiffness or permeability of a grid on several "
                  "machines.\n"
                  "Each MPI rank reads and solves one slab of z-slices. The fields are written as "
                  "a .pvti with one piece per rank."
                : "Compute the conductivity, stiffness or permeability of a grid, and the local "
                  "fields.\n"
                  "GRID is a .vti from voxhom-tiff2grid, voxhom-generate or another program.",
        .groups = groups,
        .examples = ranks ? mpi_examples : examples,
        .operand = "a grid",
        .mute = ranks && ranks->all->rank > 0,
        .without_threads = ranks && ranks->without_threads,
        .run = run,
        .agree = agree};
    const int status = vh_cli_main(&tool, argc, argv, &wanted);
    vh_solve_request_release(&wanted.solve);
    return status;
}
