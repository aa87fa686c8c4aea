/* A physics: all that the driver in solver/ needs to know to compute one property. */
#ifndef VOXHOM_LIBCORE_PHYSICS_PHYSICS_H
#define VOXHOM_LIBCORE_PHYSICS_PHYSICS_H

#include "libcore/base/warnings.h"
#include "libcore/engine/variant.h"
#include "libcore/grid/clusters/clusters.h"
#include "libcore/physics/kernels.h"
#include "libcore/physics/quantities.h"
#include "libcore/physics/rules.h"

/* ---- Local fields ---- */

typedef struct {
    const char *name;
    const char *title; /* see voxhom_field_info */
    int components;
    double blank; /* in voxels that do not carry the load */
    bool is_main_vector, is_signed;
    bool is_potential; /* it follows from the potentials alone */
    int shear_factor;  /* see voxhom_field_info */
} vh_field_kind;

/* Voxels along x that carry a load. */
typedef struct {
    const vh_job *job;
    const vh_medium *medium;
    const double *load; /* of length 1 */
    double length;      /* of the load that was asked for */
    int64_t y, z;
    vh_run run;
} vh_stretch;

/* A voxel's local state is `state_length` numbers, from which every field follows. The last
 * `potentials` of them are periodic fluctuations, which have a free constant in each cluster; the
 * driver sets their mean there to 0. */
typedef struct {
    int count;
    const vh_field_kind *kinds;
    int state_length, potentials;

    /* Replaces the start of each voxel's state by the field. `states` is the whole row's. */
    void (*evaluate)(const vh_stretch *stretch, int kind, double *states);

    /* The least and the greatest order of magnitude that the field has under a load of length 1. */
    void (*magnitudes)(const vh_job *job, int kind, double range[2]);
} vh_field_set;

/* ---- Results ---- */

/* What the driver has found, in the user's units; NaN for what is not known, as before the run. */
typedef struct {
    double matrix[VH_MOST_LOADS][VH_MOST_LOADS]; /* from the energies of the unit loads */
    double connected[VH_MOST_LOADS];             /* the share of the sample that carries each */
    double coupling[VH_MOST_LOADS];              /* see vh_sums */
    double responses[VH_MOST_LOADS];             /* along each load, from the fields themselves */
    double lower[VH_MOST_LOADS], upper[VH_MOST_LOADS]; /* from the bracketing solves */
    double surface;  /* the area of the interfaces per volume of the sample */
    double straight; /* the share of a core in rows that run from plate to plate; else 1 */
} vh_findings;

/* ---- The description ---- */

typedef struct {
    voxhom_property property;
    const vh_rule_kind *const *rules; /* ends with NULL; every label needs one of the first kind */
    const char *path;                 /* what carries a load, for messages: "conducting path" */
    double least_bytes;               /* per voxel that a solve takes, where none is empty */
    bool has_methods;                 /* those for comparison, beside CG */
    bool has_free_sides;

    /* The options' prescribed load, all 0 if there is none. */
    const double *(*prescribed)(const voxhom_options *options);

    /* What can be said before there is a grid. */
    voxhom_status (*check)(const voxhom_materials *materials, const voxhom_options *options,
                           voxhom_error *error);

    /* Gives the phases their constants, and sets the job's members from `map` to
     * `porosities`, and the options' scheme. Collective. */
    voxhom_status (*model)(vh_job *job, const voxhom_materials *materials, voxhom_options *options,
                           vh_arena *arena, vh_warnings *warnings, voxhom_error *error);

    /* Sets the boundary conditions of a load. Loads that give the same number share a system. */
    int (*boundaries)(const voxhom_options *options, const double *load, vh_bc bc[3]);

    /* Collective. */
    vh_plan (*plan)(const vh_job *job);

    /* Bytes on this rank: those that one group of loads keeps for its fields, and those that it
     * needs beside them while it is solved. */
    double (*solution_bytes)(const vh_job *job, const vh_plan *plan);
    double (*work_bytes)(const vh_job *job, const vh_plan *plan);

    /* How the monitor can know the error under this plan. */
    void (*monitor)(const vh_job *job, const vh_plan *plan, vh_monitor_settings *settings);
    const vh_kernels *kernels[VH_VARIANTS];

    /* Turns a copy of the job, and of its options, into the one whose exact answer bounds that of
     * the voxel geometry from below or above. NULL where there is none. */
    void (*bracket)(vh_job *job, voxhom_options *options, bool is_upper);

    /* Lists the quantities, the property first, and fills the result's members that are its own.
     * `range` receives bounds on each diagonal entry. */
    void (*describe)(const vh_job *job, const vh_findings *findings, vh_quantities *quantities,
                     voxhom_result *result, double range[2][VH_MOST_LOADS]);
    const vh_field_set *fields;
} vh_physics;

#endif
