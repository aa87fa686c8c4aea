/* The further solves from which an uncertainty follows. */
#ifndef VOXHOM_ANALYSIS_UNCERTAINTY_TRIALS_H
#define VOXHOM_ANALYSIS_UNCERTAINTY_TRIALS_H

#include <voxhom/analysis.h>

enum {
    VH_OFFSETS = 4,
    VH_MOST_TILES = 12,
    VH_LEAST_COARSE_EDGE = 8
};

/* One diagonal entry; NaN for what was not solved. */
typedef struct {
    double plain, sharp;            /* on the full grid, without and with sharpening */
    double coarse[2][VH_OFFSETS];   /* on every second and every fourth voxel of the sharp one */
    double lowered, middle, raised; /* on every second voxel, with the thresholds moved or not */
    double tiles[VH_MOST_TILES];    /* on parts of that grid */
} vh_trial_values;

typedef struct {
    vh_trial_values of_load[6];
    int tile_count;
    double tile_share; /* of the sample, in each */
    double growth;     /* of the staircase: see vh_measure_staircase */
    double blur;       /* sigma in voxels; NaN for labels */
    double noise;      /* over the least contrast between phases */
} vh_trials;

/* Collective. */
voxhom_status vh_run_trials(const voxhom_solver *model, const voxhom_uncertainty_options *options,
                            vh_trials *trials, voxhom_error *error);

#endif
