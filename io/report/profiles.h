/* The voxels of each group of phases, in the layers along x, y and z. */
#ifndef VOXHOM_IO_REPORT_PROFILES_H
#define VOXHOM_IO_REPORT_PROFILES_H

#include "libcore/base/arena.h"

#include <jansson.h>

typedef struct {
    int64_t layers;
    int64_t *voxels; /* [group][layer] */
    int32_t *layer_of;
} vh_profile;

/* The caller checks the arena. */
void vh_profiles_create(const int64_t size[3], vh_arena *arena, vh_profile along[3]);

/* `phase_of` gives each label's group. */
void vh_profiles_add_row(const vh_profile along[3], const uint8_t *phase_of, const uint16_t *labels,
                         int64_t length, int64_t y, int64_t z);

/* [axis][group][layer]; NULL when memory is short. */
json_t *vh_profiles_json(const vh_profile along[3], int phases);

#endif
