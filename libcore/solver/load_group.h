/* The solves that share one medium and one set-up: every periodic load, or one load between plates.
 */
#ifndef VOXHOM_LIBCORE_SOLVER_LOAD_GROUP_H
#define VOXHOM_LIBCORE_SOLVER_LOAD_GROUP_H

#include "libcore/grid/clusters/clusters.h"
#include "libcore/physics/conduction/plan.h"

/* What became of one load. Means are over the whole grid, in the materials' scaled unit. */
typedef struct {
    bool finished;
    int solution; /* in the stage's system; -1 where no path carries the load */
    vh_stop_reason stop_reason;
    int64_t iterations;
    double estimate, *history, seconds;
    double energy[3]; /* the mean of e . L e', with e' of each load of the stage up to this one */
    double current[3];
    double connected; /* voxels */
    double *levels;   /* for periodic fields: the mean of u over each cluster */
} vh_outcome;

/* Told of each step of a load, from 0; returns false to cancel. */
typedef bool (*vh_stage_callback)(int load, int64_t iteration, double estimate, double done,
                                  void *context);

/* Empty when zeroed. */
typedef struct {
    /* Set by the caller. */
    vh_plan plan; /* its precision may be raised */
    int load_count;
    double e0[3][3]; /* of length 1 */
    vh_stage_callback callback;
    void *context;

    vh_medium medium;
    vh_clusters paths; /* its arrays only with an insulator, and then only for the fields */
    bool mismatched[3];
    const vh_engine *engine;
    vh_system *system;
    vh_outcome outcomes[3];
    vh_arena arena, paths_arena;
} vh_stage;

/* Collective. Returns VOXHOM_OK, whatever the loads' verdicts, VOXHOM_CANCELLED or
 * VOXHOM_NO_MEMORY. Keeps medium, paths and system only where the options ask for fields. */
voxhom_status vh_stage_run(vh_stage *stage, const vh_job *job);

/* fields.c: sets a finished load's levels. Collective; false when memory is short on any rank. */
bool vh_stage_level(vh_stage *stage, int load);

void vh_stage_destroy(vh_stage *stage);

#endif
