#include "apps/pipeline/pipeline.h"

#include "apps/segment/segment.h"
#include "libcore/base/status.h"

#include <stdlib.h>
#include <unistd.h>

static voxhom_status check_input(vh_cli *cli, const vh_pipeline_request *request, bool is_grid)
{
    if (!is_grid && request->solve.array)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "--array is for a .vti grid, and %s is none; leave it out",
                       cli->operands[0]);
    if (!is_grid)
        return vh_segment_check(&request->segment, &cli->error);
    if (cli->operand_count > 1)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "%s follows the grid %s; give one grid, or the slices of one scan",
                       cli->operands[1], cli->operands[0]);
    const char *option = vh_segment_option_given(cli);
    if (option)
        return VH_FAIL(
            &cli->error, VOXHOM_BAD_ARGUMENT,
            "--%s is for a scan, and %s is a grid already; leave it out, or give the scan", option,
            cli->operands[0]);
    return VOXHOM_OK;
}

static voxhom_status say_what_to_open(vh_cli *cli, const vh_folder *folder)
{
    vh_text text;
    FILE *stream = vh_text_open(&text);
    if (stream)
        vh_shell_add_path(stream, folder->files[VH_VIEW_FILE]);
    char *script = stream ? vh_text_close(&text) : NULL;
    if (!script)
        return VH_NO_MEMORY(&cli->error, "the summary");
    vh_cli_print(cli, "\nThe report:   %s\nIn ParaView:  paraview --script%s\n",
                 folder->files[VH_REPORT_FILE], script);
    free(script);
    return VOXHOM_OK;
}

/* The summary comes first, so that a disk that is full does not cost the numbers. */
static voxhom_status write_results(const vh_solve_job *job, vh_folder *folder, vh_report report)
{
    vh_cli *cli = job->cli;
    vh_solve_print_summary(job);
    const bool is_spared = job->interrupted && access(folder->files[VH_RESULT_FILE], F_OK) == 0;
    if (is_spared)
        vh_cli_note(cli,
                    "%s keeps the results of its earlier run; the loads that were finished are in "
                    "the summary",
                    folder->path);
    voxhom_status status = is_spared ? VOXHOM_OK : vh_folder_write(folder, job, report);
    if (!status && cli->json)
        status = vh_cli_write_json(cli, cli->json, vh_solve_json(job));
    return status || is_spared ? status : say_what_to_open(cli, folder);
}

static voxhom_status solve(vh_solve_job job, vh_folder *folder, vh_report report)
{
    vh_cli *cli = job.cli;
    vh_figures figures = {0};
    job.figures = &figures;
    voxhom_status status = vh_solve_plan(&job);
    if (!status)
        status = vh_solve_run(&job);
    if (vh_solve_has_result(&job, status)) {
        const voxhom_error outcome = cli->error;
        const voxhom_status written = write_results(&job, folder, report);
        if (written)
            status = written;
        else
            cli->error = outcome;
    }
    vh_figures_release(&figures);
    vh_solve_release(&job);
    return status;
}

static voxhom_status check_size(const vh_grid_header *header, void *context)
{
    vh_solve_job *job = context;
    job->header = header;
    return vh_solve_check_size(job, &vh_comm_alone);
}

static voxhom_status from_grid(vh_solve_job job, vh_folder *folder)
{
    vh_loaded_grid loaded = {0};
    voxhom_status status = vh_open_grid(job.cli, job.cli->operands[0], job.request->array, &loaded);
    if (!status)
        status = check_size(loaded.header, &job);
    if (!status)
        status = vh_grid_file_read(loaded.file, &vh_comm_alone, &loaded.grid, &job.cli->error);
    job.grid = loaded.grid;
    if (!status)
        status = solve(job, folder, (vh_report){0});
    vh_loaded_grid_release(&loaded);
    return status;
}

static voxhom_status from_scan(vh_solve_job job, vh_pipeline_request *request)
{
    vh_cli *cli = job.cli;
    vh_segmented made = {0};
    request->solve.options.trust_box = true;
    request->segment.keep_pictures = true;
    request->segment.check_size = check_size;
    request->segment.check_context = &job;
    voxhom_status status = vh_segment_scan(cli, &request->segment, NULL, &made);
    /* At once: it is to be looked at during the solve, and it explains a solve that is refused. */
    if (!status && made.preview)
        status = vh_output_commit(made.preview, &cli->error);
    if (!status) {
        const voxhom_segmentation *found = made.result;
        const voxhom_histogram *bins = found->histogram;
        if (found->threshold_count > 0)
            vh_cli_note(cli, "segmented with --threshold %s",
                        vh_format_thresholds(found->thresholds, found->threshold_count).text);
        const vh_report report = {
            .grey = &made.grey,
            .overview = made.overview,
            .histogram = {bins->bin_count, bins->first, bins->width, bins->counts},
            .thresholds = found->thresholds,
            .threshold_count = found->threshold_count,
            .keeps_greys = request->segment.grey};
        job.grid = made.grid;
        job.segmenter = made.segmenter;
        status = solve(job, &request->folder, report);
    }
    vh_segmented_release(&made);
    return status;
}

voxhom_status vh_run_pipeline(vh_cli *cli, vh_pipeline_request *request)
{
    bool is_grid = vh_is_grid_file(cli->operands[0]);
    if (is_grid && vh_segment_option_given(cli) &&
        vh_grid_file_content(cli->operands[0], request->solve.array) != VH_OWN_GRID) {
        is_grid = false;
        request->segment.scan.dataset =
            request->solve.array ? request->solve.array : request->segment.scan.dataset;
        request->solve.array = NULL;
    }
    request->segment.grey |= !is_grid && vh_cli_given(cli, "k-map") &&
                             !request->segment.scan.labels && !vh_cli_given(cli, "threshold");
    voxhom_status status = vh_solve_check(cli, &request->solve);
    if (!status)
        status = check_input(cli, request, is_grid);
    if (!status)
        status = vh_folder_open(cli, &request->folder);
    if (status)
        return status;
    const vh_solve_job job = {.cli = cli,
                              .request = &request->solve,
                              .grid_path = request->folder.files[VH_GRID_FILE],
                              .keep_fields = !request->folder.no_fields,
                              .wants_uncertainty = !request->folder.no_uncertainty};
    return is_grid ? from_grid(job, &request->folder) : from_scan(job, request);
}
