/* A result's phases, gathered for people where they are many: those of one material together, and
 * where the materials are many too, ranges of them that hold equal volumes. */
#ifndef VOXHOM_IO_PHASE_GROUPS_H
#define VOXHOM_IO_PHASE_GROUPS_H

#include "libcore/base/arena.h"

#include <voxhom/voxhom.h>

enum {
    VH_MOST_GROUPS = 12
};

typedef struct {
    int count;
    const voxhom_phase_result *first, *last; /* by label */
    int64_t voxels;
    double fraction;
    double mean[21]; /* of the constants */
    char labels[48]; /* "7", "1-504", "37 labels" or "grey 120 to 180" */
    char material[400];
} vh_phase_group;

typedef struct {
    int count;
    vh_phase_group list[VH_MOST_GROUPS];
    uint8_t *of_phase;
    bool is_mapped;  /* from grey values */
    bool has_ranges; /* of materials */
} vh_phase_groups;

/* False when memory is short. */
bool vh_group_phases(const voxhom_result *result, vh_arena *arena, vh_phase_groups *groups);

#endif
