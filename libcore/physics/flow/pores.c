#include "libcore/physics/flow/pores.h"
#include "libcore/parallel/layout.h"

enum {
    SOLID,
    PORE,
    SLEEVE
};

/* The sleeve round a core is a wall to the flow, but no part of the sample's surface. */
static bool describe_walls(const vh_sample *sample, vh_arena *arena, vh_interfaces *walls)
{
    static const uint16_t kinds[] = {SOLID, PORE, SLEEVE};
    static const double counts[] = {0, 1, 0, 1, 0, 0, 0, 0, 0};
    uint16_t *of_phase = VH_NEW(arena, uint16_t, sample->phase_count),
             *of_code = VH_NEW(arena, uint16_t, VOXHOM_MAX_LABELS);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return false;
    for (int p = 0; p < sample->phase_count; p++)
        of_phase[p] = sample->phases[p].is_outside ? SLEEVE : sample->phases[p].constants[0] > 0;
    vh_sample_by_code(sample, of_phase, of_code);
    *walls = (vh_interfaces){of_code, NULL, kinds, 3, counts, .are_smooth = true};
    return true;
}

voxhom_status vh_pores_create(vh_pores *pores, vh_arena *arena, const vh_sample *sample,
                              const voxhom_materials *materials, voxhom_error *error)
{
    double *constants = VH_NEW(arena, double, sample->phase_count);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    *pores = (vh_pores){.porosity = 0};
    for (int p = 0; p < sample->phase_count; p++) {
        vh_flow_assign(&sample->phases[p], materials, &constants[p]);
        pores->porosity += constants[p] * sample->phases[p].fraction;
    }
    if (!vh_material_map_create(&pores->map, arena, sample, constants, 1, false) ||
        !describe_walls(sample, arena, &pores->walls))
        return VH_OUT_OF_MEMORY(error);
    if (pores->map.empty < 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the sample has no solid, and without a wall the permeability is infinite; "
                       "give --flow the pores' labels alone");
    return VOXHOM_OK;
}
