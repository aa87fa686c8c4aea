/* The phases of a grid, over all ranks, and the part of it that is the sample. */
#ifndef VOXHOM_LIBCORE_GRID_SAMPLE_H
#define VOXHOM_LIBCORE_GRID_SAMPLE_H

#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#define VH_MEMORY_CURES "crop or bin the scan, solve one load with --load, or use voxhom-solve-mpi"
#define VH_OUT_OF_MEMORY(error) VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; " VH_MEMORY_CURES)

typedef struct {
    const voxhom_grid *grid;
    int phase_count;
    voxhom_phase_result *phases; /* by ascending label; a physics fills in their constants */
    double inside;               /* the share of the grid that is not the outside label */
} vh_sample;

/* `outside` is a label, or -1. Collective. */
voxhom_status vh_sample_create(vh_sample *sample, vh_arena *arena, const voxhom_grid *grid,
                               int outside, voxhom_error *error);

static inline double vh_grey_value(const vh_sample *sample, int phase)
{
    const int label = sample->phases[phase].label;
    return sample->grid->grey_values ? sample->grid->grey_values[label] : label;
}

/* Turns a table by phase into one by this rank's codes. */
void vh_sample_by_code(const vh_sample *sample, const uint16_t *of_phase, uint16_t *of_code);

/* The place of the first phase whose label is at least this one. */
int vh_sample_find(const vh_sample *sample, int label);

#endif
