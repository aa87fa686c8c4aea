/* Is the sample large enough? Solves sub-volumes of growing size, and the whole. */
#ifndef VOXHOM_APPS_REV_STUDY_H
#define VOXHOM_APPS_REV_STUDY_H

#include "apps/rev/statistics.h"
#include "apps/solve/solve.h"
#include "libcore/base/arena.h"

/* ---- Options ---- */

typedef struct {
    int count; /* 0 for the default sizes */
    int64_t edge[VH_MAX_SIZES];
} vh_edges;

typedef struct {
    double precision; /* relative */
    int64_t samples;  /* of each size, at most */
    int64_t seed;
    vh_edges edges;
} vh_study_request;

#define VH_STUDY_REQUEST_INIT                                                                      \
    {                                                                                              \
        .precision = 0.02, .samples = 64, .seed = 1                                                \
    }

extern const vh_option vh_study_options[];

/* ---- The study ---- */

/* A diagonal entry of K, or the fraction of a label. */
typedef struct {
    char name[24]; /* "Kxx", "fraction 255" */
    int axis;      /* -1 for a fraction */
    int label;
    bool is_shown; /* in the table and the plot, which have room for a few labels only */
    double whole;
    double *values[VH_MAX_SIZES]; /* one a sub-volume */
    vh_scatter scatter[VH_MAX_SIZES];
    vh_finding finding;
} vh_quantity;

typedef struct {
    int64_t edge, size[3];
    int64_t count;
    int64_t *origins; /* three numbers a sub-volume */
} vh_study_size;

/* The caller fills the first part and zeroes the rest. */
typedef struct {
    const vh_study_request *request;
    vh_solve_job whole; /* filled in, not yet planned */

    vh_tiling tiling;
    double voxels;
    int size_count;
    vh_study_size sizes[VH_MAX_SIZES];
    int quantity_count;
    vh_quantity *quantities; /* conductivities, then fractions */
    int64_t unconverged;     /* solves */
    vh_arena arena;
} vh_study;

/* Leaves its message in the job's cli. Solves short of the tolerance are counted, not failed. */
voxhom_status vh_study_run(vh_study *study);
void vh_study_release(vh_study *study);

/* The least favourable of the conductivities' verdicts. */
vh_verdict vh_study_verdict(const vh_study *study);

/* ---- Its results ---- */

void vh_study_print(const vh_study *study);

/* For vh_cli_write_json; NULL when memory is short. */
json_t *vh_study_json(const vh_study *study);

/* These write and commit, and do nothing for a NULL output. */
voxhom_status vh_study_write_csv(const vh_study *study, vh_output *output, voxhom_error *error);
voxhom_status vh_study_write_plot(const vh_study *study, vh_output *output, voxhom_error *error);

#endif
