/* Which material each label has. A material is a list of constants: labels that agree in all of
 * them are one material, and the one whose constants are all 0 is empty. */
#ifndef VOXHOM_LIBCORE_GRID_MATERIAL_MAP_H
#define VOXHOM_LIBCORE_GRID_MATERIAL_MAP_H

#include "libcore/grid/sample.h"

typedef struct {
    int count;
    int empty;          /* the material that carries no load, or -1 */
    bool is_identity;   /* material and code are the same, so the grid's codes serve as they are */
    int *phase;         /* one that has the material; -1 for an empty one that none has */
    uint16_t *of_phase; /* a phase's material */
    uint16_t *of_code;

    /* What the geometry needs, in one byte: the material itself, or with more than 256 of them, 0
     * for the empty one and else its quarter of the others. */
    uint16_t *byte_of_code;
    int empty_byte; /* or -1 */
} vh_material_map;

static inline bool vh_is_wide(const vh_material_map *map)
{
    return map->count > VOXHOM_MAX_PHASES;
}

/* `constants` has `length` numbers for each phase. With `needs_empty` there is an empty material
 * even if no phase has it; the phases must leave room for that. Collective; false when memory is
 * short on any rank. */
bool vh_material_map_create(vh_material_map *map, vh_arena *arena, const vh_sample *sample,
                            const double *constants, int length, bool needs_empty);

#endif
