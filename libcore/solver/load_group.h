/* The solves that share one medium and one set-up: loads with the same boundary conditions. */
#ifndef VOXHOM_LIBCORE_SOLVER_LOAD_GROUP_H
#define VOXHOM_LIBCORE_SOLVER_LOAD_GROUP_H

#include "libcore/grid/faces.h"
#include "libcore/physics/physics.h"

/* What became of one load. Means are over the whole grid, in the model's units. */
typedef struct {
    bool finished;
    int solution; /* in the group's system; -1 where no path carries the load */
    vh_stop_reason stop_reason;
    int64_t iterations;
    double estimate, *history, seconds;
    double energy[VH_MOST_LOADS]; /* with each load of the group, up to this one */
    double response[VH_MOST_LOADS];
    double coupling;
    bool is_slack;    /* its path is a mechanism, so all of those are 0 */
    double connected; /* voxels, each times any porosity that it has */
    double *offsets;  /* for periodic fields: the mean of each potential over each cluster */
} vh_outcome;

/* Told of each step of a load, from 0; returns false to cancel. */
typedef bool (*vh_group_callback)(int load, int64_t iteration, double estimate, double done,
                                  void *context);

/* Empty when zeroed. */
typedef struct {
    /* Set by the caller. */
    const vh_physics *physics;
    const vh_job *job;
    vh_plan plan; /* its precision may be raised */
    vh_loading loading;
    int number[VH_MOST_LOADS]; /* of each load in the solver; the callback gets that */
    vh_group_callback callback;
    void *context;

    bool is_turned;   /* see vh_is_turned */
    vh_loading posed; /* in the medium's axes */
    vh_medium medium;
    vh_faces faces;
    double surface;    /* of the interfaces, per volume of the grid */
    vh_clusters paths; /* its arrays only with an empty material, and then only for the fields */
    bool mismatched[3];
    const vh_kernels *kernels;
    void *system;
    vh_system_memory memory;
    vh_outcome outcomes[VH_MOST_LOADS];
    vh_arena arena, paths_arena;
} vh_load_group;

/* Collective. Returns VOXHOM_OK, whether or not the loads converge, VOXHOM_CANCELLED or
 * VOXHOM_NO_MEMORY. Keeps what the fields need. */
voxhom_status vh_load_group_run(vh_load_group *group);

/* Frees all but the outcomes. */
void vh_load_group_drop_fields(vh_load_group *group);
void vh_load_group_destroy(vh_load_group *group);

/* Bytes on this rank at the peak of a job's groups. */
double vh_job_peak_bytes(const vh_physics *physics, const vh_job *job, const vh_plan *plan);

#endif
