/* The folder of results that voxhom fills. Its files belong to one run: they are written as drafts
 * and take their names together, at the end. */
#ifndef VOXHOM_APPS_PIPELINE_FOLDER_H
#define VOXHOM_APPS_PIPELINE_FOLDER_H

#include "apps/solve/solve.h"
#include "io/report/report.h"

#include <limits.h>

typedef enum {
    VH_GRID_FILE,
    VH_FIELDS_FILE,
    VH_REPORT_FILE,
    VH_VIEW_FILE,
    VH_RESULT_FILE,
    VH_FOLDER_FILES
} vh_folder_file;

/* The caller fills the first part and zeroes the rest. */
typedef struct {
    const char *path;
    bool no_fields, no_uncertainty;

    size_t made_from; /* the length of the first parent that did not exist, or 0 */
    char files[VH_FOLDER_FILES][PATH_MAX];
    vh_output *outputs[VH_FOLDER_FILES]; /* NULL for a grid.vti that is the input */
} vh_folder;

/* Makes the folder with its parents, and opens the drafts. */
voxhom_status vh_folder_open(vh_cli *cli, vh_folder *folder);

/* Writes and commits every file, but no fields after Ctrl-C. Of `report`, the caller fills in only
 * what is about the scan. */
voxhom_status vh_folder_write(vh_folder *folder, const vh_solve_job *job, vh_report report);

/* Removes the folders that vh_folder_open made, if they have stayed empty. */
void vh_folder_tidy(const vh_folder *folder);

#endif
