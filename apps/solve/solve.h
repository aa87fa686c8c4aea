/* Solving from the command line: the options, and the steps that the tools share. Functions that
 * take a vh_cli, or a job, leave their message in cli->error. */
#ifndef VOXHOM_APPS_SOLVE_SOLVE_H
#define VOXHOM_APPS_SOLVE_SOLVE_H

#include "apps/cli/cli.h"
#include "io/phase_groups.h"
#include "io/report/figures.h"
#include "io/vtk/grid_file.h"
#include "libcore/base/spelling.h"
#include "libcore/physics/rules.h"

#include <voxhom/analysis.h>

/* ---- Options ---- */

typedef struct {
    voxhom_materials materials;
    const char *table, *k_map, *porosity_map, *directions; /* files, or NULL */
    char loads[64]; /* as typed: which there are depends on the materials */
    voxhom_options options;
    const char *array; /* of the labels in a .vti, or NULL */
} vh_solve_request;

#define VH_SOLVE_REQUEST_INIT                                                                      \
    {                                                                                              \
        .materials = {.spelling = VOXHOM_SPELL_COMMAND_LINE}, .options = {                         \
            .struct_size = sizeof(voxhom_options),                                                 \
            .omega = 0.5,                                                                          \
            .spelling = VOXHOM_SPELL_COMMAND_LINE                                                  \
        }                                                                                          \
    }

/* Tables whose target is a vh_solve_request. */
extern const vh_option vh_material_options[]; /* -k, --materials, --interface, ... */
extern const vh_option vh_problem_options[];  /* --bc, --sides, --load */
extern const vh_option vh_sample_options[];   /* --e0, --outside, --bounds: for whole samples */
extern const vh_option vh_method_options[];   /* --scheme, --method, --precond, --tol, ... */
extern const vh_option vh_array_options[];    /* --array */

/* Reads the tables, checks all that can be checked without a grid, and takes over --threads. */
voxhom_status vh_solve_check(vh_cli *cli, vh_solve_request *request);

/* Whether it has a load of its own in place of the unit loads. */
bool vh_is_prescribed(const vh_solve_request *request);

void vh_solve_request_release(vh_solve_request *request);

/* ---- A grid from a file ---- */

typedef struct {
    vh_grid_file *file;
    const vh_grid_header *header;
    voxhom_grid *grid;
} vh_loaded_grid;

/* Reads the header of a .vti, and notes how one from another program is understood. The caller
 * reads loaded->grid from loaded->file, and releases `loaded` even after a failure. */
voxhom_status vh_open_grid(vh_cli *cli, const char *path, const char *array,
                           vh_loaded_grid *loaded);
void vh_loaded_grid_release(vh_loaded_grid *loaded);

/* ---- A run: plan, run, report, release ---- */

/* The caller fills the first part and zeroes the rest. It must not move once planned. */
typedef struct {
    vh_cli *cli;
    const vh_solve_request *request;
    voxhom_grid *grid;
    const vh_grid_header *header;
    const char *grid_path; /* for the command that repeats the run */
    bool keep_fields;
    vh_figures *figures; /* takes each load's pictures, unless NULL */
    bool dry_run;        /* plans even what memory could not hold */
    bool wants_uncertainty;
    const voxhom_segmenter *segmenter; /* that made the grid, or NULL */
    int ranks_here;                    /* the MPI ranks that share this machine, or 0 */

    voxhom_solver *solver;
    const voxhom_result *result;
    vh_phase_groups groups;
    vh_arena arena;
    voxhom_uncertainty *uncertainty;          /* or NULL */
    uint64_t memory_needed, memory_available; /* bytes, for the whole process */
    voxhom_status status;                     /* of the run */
    bool interrupted;
    int warnings_shown;
    double seconds;
} vh_solve_job;

/* Refuses, from the header alone, a large grid that memory could not hold or solve; job->grid is
 * not needed yet. Not collective. */
voxhom_status vh_solve_check_size(const vh_solve_job *job, const vh_comm *comm);

/* Gives the grid any directions, and creates the solver, or refuses a run that needs more memory
 * than there is. */
voxhom_status vh_solve_plan(vh_solve_job *job);

/* Solves, with progress, passes the solver's warnings on, and adds the uncertainty. Once a load is
 * finished, Ctrl-C gives VOXHOM_CANCELLED. The steps below may overwrite the message, so keep a
 * copy of cli->error. */
voxhom_status vh_solve_run(vh_solve_job *job);

/* Whether a run that ended so has something to report: all loads, or those before a Ctrl-C. */
bool vh_solve_has_result(const vh_solve_job *job, voxhom_status status);

/* Whether the run came to its end, and within the tolerance. */
bool vh_solve_converged(const vh_solve_job *job);

void vh_solve_print_plan(const vh_solve_job *job);
void vh_solve_print_summary(const vh_solve_job *job);

/* For vh_cli_write_json; NULL when memory is short. */
json_t *vh_solve_json(const vh_solve_job *job);
json_t *vh_solve_settings_json(const vh_solve_job *job); /* its `settings` alone */

/* The voxhom-solve command that repeats the run, with each automatic choice resolved. The caller
 * frees it; NULL when memory is short. */
char *vh_solve_command(const vh_solve_job *job);

/* Writes and commits the local fields; does nothing for a NULL output. Needs keep_fields. */
voxhom_status vh_solve_write_fields(const vh_solve_job *job, vh_output *output);

void vh_solve_release(vh_solve_job *job);

#endif
