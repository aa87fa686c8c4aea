/* The inside of voxhom_study: plan.c places its sub-volumes, and run.c solves them. */
#ifndef VOXHOM_ANALYSIS_STUDY_STATE_H
#define VOXHOM_ANALYSIS_STUDY_STATE_H

#include "analysis/tiling.h"
#include "libcore/base/arena.h"
#include "libcore/base/status.h"

struct voxhom_study {
    const voxhom_solver *whole;
    voxhom_study_options options;
    vh_tiling tiling;
    voxhom_study_size sizes[VOXHOM_MAX_STUDY_SIZES];
    const voxhom_study_size *size_list[VOXHOM_MAX_STUDY_SIZES];
    voxhom_study_quantity *quantities;
    double *values[VOXHOM_MAX_STUDY_SIZES]; /* a row of sub-volumes for each quantity */
    voxhom_study_result result;
    vh_arena arena;
};

#define VH_STUDY_NO_MEMORY(error)                                                                  \
    VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; lower --samples or --threads")

#endif
