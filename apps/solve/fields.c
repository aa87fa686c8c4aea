#include "apps/solve/fields.h"
#include "apps/solve/ranks.h"
#include "io/vtk/fields_file.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The length of the path without the suffix, or -1 if it does not end so. */
static int stem_length(const char *path, const char *suffix)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, suffix) == 0 ? (int)(dot - path) : -1;
}

static void name_piece(char name[PATH_MAX], const char *index, int rank)
{
    (void)snprintf(name, PATH_MAX, "%.*s_%d.vti", stem_length(index, ".pvti"), index, rank);
}

/* The index names its pieces in XML, which takes only UTF-8 without control characters. */
static bool suits_xml(const char *name)
{
    json_t *text = json_string(name);
    bool suits = text;
    json_decref(text);
    for (; *name; name++)
        suits &= (unsigned char)*name >= ' ';
    return suits;
}

voxhom_status vh_fields_open(vh_cli *cli, const char *path, bool in_pieces, int rank,
                             vh_fields_outputs *outputs)
{
    *outputs = (vh_fields_outputs){0};
    if (!path || (!in_pieces && stem_length(path, ".pvti") < 0))
        return vh_cli_output(cli, "--vtk", path, &outputs->image);
    char index[PATH_MAX], piece[PATH_MAX];
    const int stem = stem_length(path, ".vti");
    (void)snprintf(index, sizeof index, stem < 0 ? "%.*s" : "%.*s.pvti", stem, path);
    if (stem_length(index, ".pvti") < 0 || !suits_xml(basename(index)))
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "--vtk %s: the ranks write pieces and an index; give a plain name that ends "
                       "in .pvti",
                       path);
    if (stem >= 0)
        vh_cli_note(cli, "the ranks write the fields in pieces; open %s, which joins them", index);
    name_piece(piece, index, rank);
    const voxhom_status status =
        vh_cli_output(cli, "--vtk", rank == 0 ? index : NULL, &outputs->index);
    return status ? status : vh_cli_output(cli, "--vtk's piece", piece, &outputs->image);
}

static voxhom_status write_index(vh_output *index, const vh_fields_file *fields,
                                 voxhom_error *error)
{
    const size_t ranks = (size_t)fields->grid->comm->size;
    char(*names)[PATH_MAX] = malloc(ranks * sizeof *names);
    const char **pieces = malloc(ranks * sizeof *pieces);
    for (size_t rank = 0; names && pieces && rank < ranks; rank++) {
        name_piece(names[rank], basename(vh_output_name(index)), (int)rank);
        pieces[rank] = names[rank];
    }
    const voxhom_status status = names && pieces
                                     ? vh_write_fields_index(index, fields, pieces, error)
                                     : VH_NO_MEMORY(error, "the pieces' names");
    free(names);
    free(pieces);
    return status;
}

static void show_progress(double fraction, void *cli)
{
    vh_cli_progress(cli, "writing the fields", fraction, NULL);
}

static voxhom_status write_drafts(const vh_solve_job *job, const vh_fields_outputs *outputs)
{
    voxhom_error *error = &job->cli->error;
    json_t *settings = vh_solve_settings_json(job);
    char *text = json_dumps(settings, JSON_ENSURE_ASCII);
    json_decref(settings);
    if (!text)
        return VH_NO_MEMORY(error, "the fields' settings");
    const vh_fields_file fields = {job->header, job->grid,     job->solver,
                                   text,        show_progress, job->cli};
    voxhom_status status = vh_write_fields(outputs->image, &fields, error);
    if (!status && outputs->index)
        status = write_index(outputs->index, &fields, error);
    free(text);
    return status;
}

/* Pieces cannot all be replaced in one step. So an earlier index goes first and the new one comes
 * last, and no index ever joins the pieces of two runs. */
static voxhom_status commit(const vh_comm *comm, const vh_fields_outputs *outputs,
                            voxhom_error *error)
{
    if (outputs->index)
        vh_output_withdraw(outputs->index);
    (void)vh_comm_total(comm, 0);
    voxhom_status status = vh_agree(comm, vh_output_commit(outputs->image, error), error);
    if (!status && outputs->index)
        status = vh_output_commit(outputs->index, error);
    return vh_agree(comm, status, error);
}

voxhom_status vh_fields_write(const vh_solve_job *job, const vh_fields_outputs *outputs)
{
    if (!outputs->image)
        return VOXHOM_OK;
    const vh_comm *comm = job->grid->comm;
    voxhom_status status = vh_agree(comm, write_drafts(job, outputs), &job->cli->error);
    if (status)
        return status;
    vh_cli_defer_signals(outputs->index || comm->size > 1);
    status = commit(comm, outputs, &job->cli->error);
    vh_cli_defer_signals(false);
    return status;
}

voxhom_status vh_solve_write_fields(const vh_solve_job *job, vh_output *output)
{
    return vh_fields_write(job, &(vh_fields_outputs){.image = output});
}
