#include "libcore/grid/material_map.h"
#include "libcore/parallel/layout.h"

#include <stdlib.h>

typedef struct {
    const double *constants;
    int length, phase;
} entry;

static int compare_entries(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    for (int i = 0; i < a->length; i++)
        if (a->constants[i] != b->constants[i])
            return a->constants[i] < b->constants[i] ? -1 : 1;
    return 0;
}

static void number_materials(vh_material_map *map, entry *entries, int count)
{
    qsort(entries, (size_t)count, sizeof *entries, compare_entries);
    for (int i = 0; i < count; i++) {
        if (i == 0 || compare_entries(&entries[i - 1], &entries[i]) != 0)
            map->phase[map->count++] = entries[i].phase;
        map->of_phase[entries[i].phase] = (uint16_t)(map->count - 1);
        bool is_empty = true;
        for (int c = 0; c < entries[i].length; c++)
            is_empty &= entries[i].constants[c] == 0;
        map->empty = is_empty ? map->count - 1 : map->empty;
    }
}

bool vh_material_map_create(vh_material_map *map, vh_arena *arena, const vh_sample *sample,
                            const double *constants, int length, bool needs_empty)
{
    const voxhom_grid *grid = sample->grid;
    *map = (vh_material_map){.empty = -1,
                             .phase = VH_NEW(arena, int, sample->phase_count + 1),
                             .of_phase = VH_NEW(arena, uint16_t, sample->phase_count),
                             .of_code = VH_NEW(arena, uint16_t, grid->code_count),
                             .byte_of_code = VH_NEW(arena, uint16_t, grid->code_count)};
    entry *entries = VH_NEW(arena, entry, sample->phase_count);
    if (!vh_arena_agreed(arena, grid->comm))
        return false;
    for (int p = 0; p < sample->phase_count; p++)
        entries[p] = (entry){constants + (int64_t)p * length, length, p};
    number_materials(map, entries, sample->phase_count);
    if (needs_empty && map->empty < 0)
        map->phase[map->empty = map->count++] = -1;
    map->empty_byte = vh_is_wide(map) && map->empty >= 0 ? 0 : map->empty;

    /* The search for clusters empties voxels, and a rank's codes mean nothing to its neighbours. */
    map->is_identity = map->empty < 0 && map->count == grid->code_count && grid->comm->size == 1 &&
                       !grid->high_codes;
    for (int code = 0; code < grid->code_count; code++) {
        if (grid->voxels[code] == 0)
            continue;
        const int phase = vh_sample_find(sample, grid->label[code]);
        if (map->is_identity) {
            map->of_phase[phase] = (uint16_t)code;
            map->phase[code] = phase;
        }
        const int material = map->of_code[code] = map->of_phase[phase];
        map->byte_of_code[code] =
            (uint16_t)(!vh_is_wide(map)         ? material
                       : material == map->empty ? 0
                                                : 1 + 4 * material / map->count);
    }
    return true;
}
