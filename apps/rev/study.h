/* voxhom-rev's options, and its study as text, JSON, CSV and a picture. */
#ifndef VOXHOM_APPS_REV_STUDY_H
#define VOXHOM_APPS_REV_STUDY_H

#include "analysis/statistics.h"
#include "apps/solve/solve.h"

typedef struct {
    voxhom_study_options options;
    int64_t edges[VOXHOM_MAX_STUDY_SIZES];
} vh_study_request;

extern const vh_option vh_study_options[];

/* A study that has run. All of it is borrowed. */
typedef struct {
    const voxhom_study_options *options;
    const vh_solve_job *whole;
    const voxhom_study_result *result;
    vh_tiling tiling;
    double voxels;
} vh_study;

void vh_study_print(const vh_study *study);

/* For vh_cli_write_json; NULL when memory is short. */
json_t *vh_study_json(const vh_study *study);

/* These write and commit, and do nothing for a NULL output. */
voxhom_status vh_study_write_csv(const vh_study *study, vh_output *output, voxhom_error *error);
voxhom_status vh_study_write_plot(const vh_study *study, vh_output *output, voxhom_error *error);

#endif
