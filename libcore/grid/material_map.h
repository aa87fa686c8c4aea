/* Which material each label has. A material is a list of constants: labels that agree in all of
 * them are one material, and the one whose constants are all 0 is empty. */
#ifndef VOXHOM_LIBCORE_GRID_MATERIAL_MAP_H
#define VOXHOM_LIBCORE_GRID_MATERIAL_MAP_H

#include "libcore/grid/sample.h"

typedef struct {
    int count;
    int empty;          /* the material that carries no load, or -1 */
    bool is_identity;   /* material and code are the same, so the grid's codes serve as they are */
    int *phase;         /* one that has the material */
    uint16_t *of_phase; /* a phase's material */
    uint16_t *of_code;
} vh_material_map;

/* `constants` has `length` numbers for each phase. Collective; false when memory is short on any
 * rank. */
bool vh_material_map_create(vh_material_map *map, vh_arena *arena, const vh_sample *sample,
                            const double *constants, int length);

#endif
