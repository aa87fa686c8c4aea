#include "apps/pipeline/folder.h"

#include "libcore/base/status.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const file_names[VH_FOLDER_FILES] = {"grid.vti", "fields.vti", "report.html",
                                                        "view.py", "result.json"};

static voxhom_status name_files(vh_folder *folder, voxhom_error *error)
{
    if (!folder->path || !*folder->path || strcmp(folder->path, "-") == 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "name a folder for the results, as in -o results");
    const char *slash = folder->path[strlen(folder->path) - 1] == '/' ? "" : "/";
    for (int file = 0; file < VH_FOLDER_FILES; file++)
        if (snprintf(folder->files[file], PATH_MAX, "%s%s%s", folder->path, slash,
                     file_names[file]) >= PATH_MAX)
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "-o: the path is too long; shorten it");
    return VOXHOM_OK;
}

static voxhom_status make_folders(vh_folder *folder, voxhom_error *error)
{
    const char *path = folder->files[VH_GRID_FILE];
    for (const char *end = strchr(path + 1, '/'); end; end = strchr(end + 1, '/')) {
        char parent[PATH_MAX];
        snprintf(parent, sizeof parent, "%.*s", (int)(end - path), path);
        struct stat found;
        if (mkdir(parent, 0777) == 0) {
            if (!folder->made_from)
                folder->made_from = strlen(parent);
            continue;
        }
        const int cause = errno;
        if (stat(parent, &found) != 0)
            return VH_FAIL(error, VOXHOM_IO_FAILED,
                           "cannot make the folder %s: %s; give -o another", parent,
                           strerror(cause));
        if (!S_ISDIR(found.st_mode))
            return VH_FAIL(error, VOXHOM_IO_FAILED, "%s is a file; give -o the name of a folder",
                           parent);
    }
    return VOXHOM_OK;
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Without fields too, fields.vti is opened: that makes sure that an earlier one may be removed. */
voxhom_status vh_folder_open(vh_cli *cli, vh_folder *folder)
{
    voxhom_status status = name_files(folder, &cli->error);
    if (!status)
        status = make_folders(folder, &cli->error);
    for (int file = 0; !status && file < VH_FOLDER_FILES; file++)
        if (file != VH_GRID_FILE || !is_same_file(folder->files[file], cli->operands[0]))
            status = vh_cli_output(cli, "-o", folder->files[file], &folder->outputs[file]);
    return status;
}

void vh_folder_tidy(const vh_folder *folder)
{
    char path[PATH_MAX];
    memcpy(path, folder->files[VH_GRID_FILE], sizeof path);
    for (char *end; folder->made_from && (end = strrchr(path, '/'));) {
        *end = '\0';
        if (strlen(path) >= folder->made_from)
            (void)rmdir(path);
    }
}

static voxhom_status draft_report(vh_output *output, const vh_solve_job *job, vh_report report)
{
    vh_cli *cli = job->cli;
    report.title = cli->operands[0];
    report.command = cli->command;
    report.figures = job->figures;
    report.groups = &job->groups;
    report.solver = job->solver;
    report.result = json_pack("{ss sO sO}", "version", voxhom_version(), "notes", vh_cli_notes(cli),
                              "warnings", vh_cli_warnings(cli));
    const voxhom_status status = json_object_update_new(report.result, vh_solve_json(job))
                                     ? VH_NO_MEMORY(&cli->error, "the report")
                                     : vh_write_report(output, &report, &cli->error);
    json_decref(report.result);
    return status;
}

/* Fields of an earlier run would pass for this one's. */
static voxhom_status remove_old_fields(vh_cli *cli, const char *path)
{
    if (unlink(path) == 0)
        vh_cli_note(cli, "removed %s, which belonged to the results now replaced", path);
    else if (errno != ENOENT)
        return VH_FAIL(&cli->error, VOXHOM_IO_FAILED,
                       "cannot remove %s, of an earlier run: %s; give -o another folder", path,
                       strerror(errno));
    return VOXHOM_OK;
}

/* So that a full disk shows before anything is replaced. */
static voxhom_status flush_drafts(const vh_folder *folder, voxhom_error *error)
{
    for (int file = VH_REPORT_FILE; file <= VH_VIEW_FILE; file++) {
        FILE *stream = vh_output_stream(folder->outputs[file]);
        if (fflush(stream) != 0 || ferror(stream))
            return vh_output_failed(folder->outputs[file], errno, error);
    }
    return VOXHOM_OK;
}

voxhom_status vh_folder_write(vh_folder *folder, const vh_solve_job *job, vh_report report)
{
    vh_cli *cli = job->cli;
    vh_output *const *outputs = folder->outputs;
    voxhom_status status = VOXHOM_OK;
    if (outputs[VH_GRID_FILE])
        status = vh_write_grid(outputs[VH_GRID_FILE], job->header, job->grid, &cli->error);
    if (!status)
        status = draft_report(outputs[VH_REPORT_FILE], job, report);
    vh_write_view_script(outputs[VH_VIEW_FILE]);
    if (!status)
        status = flush_drafts(folder, &cli->error);
    if (!status)
        status = folder->no_fields || vh_cli_interrupted() || job->interrupted
                     ? remove_old_fields(cli, folder->files[VH_FIELDS_FILE])
                     : vh_solve_write_fields(job, outputs[VH_FIELDS_FILE]);

    for (int file = 0; !status && file < VH_RESULT_FILE; file++)
        if (outputs[file] && file != VH_FIELDS_FILE)
            status = vh_output_commit(outputs[file], &cli->error);
    return status ? status : vh_cli_write_json(cli, outputs[VH_RESULT_FILE], vh_solve_json(job));
}
