/* The numerical kernels of a physics, as the driver sees them, and what they are given. Each
 * physics has one vh_kernels for each variant of the engine. */
#ifndef VOXHOM_LIBCORE_PHYSICS_KERNELS_H
#define VOXHOM_LIBCORE_PHYSICS_KERNELS_H

#include "libcore/engine/krylov/monitor.h"
#include "libcore/grid/survey.h"

/* The lengths that materials and results refer to. A part of a grid has the whole's. */
typedef struct {
    double metres; /* the unit of the voxel size; 0 if it is not known */
    double edge;   /* the voxel's shortest */
} vh_units;

/* A sample with its materials, and what is asked of it. The options' scheme is resolved; their
 * preconditioner need not be. */
typedef struct {
    const vh_sample *sample;
    const voxhom_options *options;
    vh_units units;
    const vh_material_map *map;
    const void *model;     /* the physics' own: the materials' constants, scaled to order 1 */
    double scale;          /* turns a mean energy of the model into the user's unit */
    bool joins_at_corners; /* voxels that share only an edge or a corner carry load together */

    bool is_isotropic;     /* the model is the same along all axes */
    bool has_plane_fields; /* a band must be a whole plane */
    const char *symbol;    /* of what a unit load gives, where that is not the property; or NULL */

    const vh_interfaces *walls; /* whose area is wanted, and which do not act; or NULL */

    /* For the medium; each may be NULL. */
    const vh_interfaces *interfaces;
    const vh_direction *directions;
    const double *porosities;

    vh_occupancy occupancy;
    int load_count;
    int group_count, largest_group; /* of loads that share their boundary conditions */
} vh_job;

/* How to solve, with nothing left to choose. */
typedef struct {
    voxhom_preconditioner preconditioner;
    bool double_precision;
} vh_plan;

/* Sums over all voxels for one solution, in the model's units. */
typedef struct {
    double energy[VH_MOST_LOADS];   /* with each earlier solution, and then its own */
    double response[VH_MOST_LOADS]; /* current, stress or velocity */
    double coupling;                /* the stress times the thermal expansion, or the speed */
    double roundoff;                /* see vh_monitor_verify */
} vh_sums;

/* Voxels of one plane of the slab, whose local states are wanted. */
typedef struct {
    int64_t z;
    vh_slab rows;
    int64_t first, end;   /* along x */
    bool only_potentials; /* the rest of each state may then be left out */
} vh_band;

/* All that a system takes. The driver releases `work` once the loads are solved. */
typedef struct {
    vh_arena kept; /* the system itself, and what `slice` needs */
    vh_arena work;
} vh_system_memory;

/* A system is one discretised medium with its solutions, numbered in the order of their loads. All
 * but the slices are collective, and fail on every rank when one is out of memory. */
typedef struct {
    double epsilon;
    void *(*create)(const vh_job *job, const vh_plan *plan, const vh_medium *medium,
                    const vh_loading *loading, vh_system_memory *memory);

    /* Adds a solution, which starts as the uniform load. The next two act on the latest. */
    bool (*add_load)(void *system, const double *mean);

    /* Improves the solution until the monitor has a reason to stop. */
    void (*iterate)(void *system, vh_monitor *monitor);
    bool (*measure)(void *system, vh_sums *sums);

    /* The local states of a band, at their places in its whole rows; see vh_field_set. That of an
     * empty voxel means nothing. `states` has room for eight more, and `scratch` has
     * slice_bytes. */
    int64_t (*slice_bytes)(const void *system);
    void (*slice)(const void *system, int solution, vh_band band, double *states, void *scratch);
} vh_kernels;

#endif
