#include "apps/rev/study.h"
#include "libcore/base/status.h"

#include <string.h>

typedef struct {
    vh_solve_request solve;
    vh_study_request study;
    const char *csv, *plot;
} request;

static voxhom_status take_png(const char *text, void *place, voxhom_error *error)
{
    const char *dot = strrchr(text, '.');
    if (dot && !strchr(dot, '/') && !vh_span_is(vh_span_of(dot), ".png"))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "the plot is a PNG; end its name in .png");
    return vh_take_text(text, place, error);
}

static const vh_option output_options[] = {
    {"csv", 0, "FILE", "Write the table for a spreadsheet; - for standard output", vh_take_text,
     offsetof(request, csv)},
    {"plot", 0, "FILE.png", "Draw means and precision against size", take_png,
     offsetof(request, plot)},
    {0}};

static const vh_example examples[] = {
    {"A rock whose pores, label 0, conduct", "voxhom-rev grid.vti -k 0=1 -k rest=0 --bc plates"},
    {"One direction, to 5 %, with a plot",
     "voxhom-rev grid.vti -k 0=1 -k 1=10 --bc plates --load z --precision 5% --plot rev.png"},
    {0}};

static voxhom_status report(const vh_study *study, vh_output *csv, vh_output *plot)
{
    vh_cli *cli = study->whole->cli;
    vh_cli_progress(cli, "sub-volumes", 1, NULL);
    vh_study_print(study);
    voxhom_status status = vh_study_write_csv(study, csv, &cli->error);
    if (!status)
        status = vh_study_write_plot(study, plot, &cli->error);
    return status || !cli->json ? status : vh_cli_write_json(cli, cli->json, vh_study_json(study));
}

static voxhom_status study_grid(vh_solve_job *whole, voxhom_study_options options, vh_output *csv,
                                vh_output *plot)
{
    vh_cli *cli = whole->cli;
    options.progress = vh_cli_show_step;
    options.progress_context = cli;
    voxhom_study *study = NULL;
    voxhom_status status = vh_solve_plan(whole);
    if (!status)
        status = voxhom_study_create(whole->solver, &options, &study, &cli->error);
    if (!status)
        status = vh_solve_run(whole);
    if (!status || status == VOXHOM_NOT_CONVERGED)
        status = voxhom_study_run(study, &cli->error);
    if (!status || status == VOXHOM_NOT_CONVERGED) {
        const int64_t *size = whole->header->size;
        const vh_study shown = {&options, whole, voxhom_study_results(study), vh_tiling_of(size),
                                vh_voxels_of(size)};
        const voxhom_status written = report(&shown, csv, plot);
        status = written ? written : status;
    }
    voxhom_study_destroy(study);
    vh_solve_release(whole);
    return status;
}

static voxhom_status run(vh_cli *cli, void *context)
{
    request *wanted = context;
    vh_output *csv = NULL, *plot = NULL;
    vh_loaded_grid loaded = {0};
    voxhom_status status = vh_solve_check(cli, &wanted->solve);
    if (!status)
        status = vh_cli_output(cli, "--csv", wanted->csv, &csv);
    if (!status)
        status = vh_cli_output(cli, "--plot", wanted->plot, &plot);
    if (!status)
        status = vh_open_grid(cli, cli->operands[0], wanted->solve.array, &loaded);

    vh_solve_job whole = {.cli = cli,
                          .request = &wanted->solve,
                          .header = loaded.header,
                          .grid_path = cli->operands[0]};
    if (!status)
        status = vh_solve_check_size(&whole, &vh_comm_alone);
    if (!status)
        status = vh_grid_file_read(loaded.file, &vh_comm_alone, &loaded.grid, &cli->error);
    whole.grid = loaded.grid;
    if (!status)
        status = study_grid(&whole, wanted->study.options, csv, plot);
    vh_loaded_grid_release(&loaded);
    return status;
}

int main(int argc, char **argv)
{
    request wanted = {.solve = VH_SOLVE_REQUEST_INIT,
                      .study = {.options = VOXHOM_STUDY_OPTIONS_INIT}};
    const vh_option_group groups[] = {{"Materials", vh_material_options, &wanted.solve},
                                      {"Problem", vh_problem_options, &wanted.solve},
                                      {NULL, vh_array_options, &wanted.solve},
                                      {"Study", vh_study_options, &wanted.study},
                                      {"Method", vh_method_options, &wanted.solve},
                                      {"Output", output_options, &wanted},
                                      {0}};
    const vh_tool tool = {
        .name = "voxhom-rev",
        .usage = "GRID MATERIALS [OPTION...]",
        .description = "Tell whether a sample is a representative volume element (RVE).\n"
                       "Solves sub-volumes of growing size, fits how their scatter falls, and "
                       "gives the size at which the property is known to the wanted precision.",
        .groups = groups,
        .examples = examples,
        .operand = "a grid",
        .run = run};
    const int status = vh_cli_main(&tool, argc, argv, &wanted);
    vh_solve_request_release(&wanted.solve);
    return status;
}
