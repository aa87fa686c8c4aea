/* From the rules of --interface to the bodies of a sample. A pair of labels takes the rule that
 * names both, before one that names `rest` once, before rest:rest. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_BODIES_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_BODIES_H

#include "libcore/grid/interfaces.h"
#include "libcore/grid/sample.h"
#include "libcore/physics/rules.h"

typedef struct {
    vh_interfaces interfaces; /* all but body_of_material */
    const uint16_t *of_phase;
    double greatest; /* of the finite resistances */
} vh_bodies;

/* The resistances are those of the rules times `factor`. Collective. */
voxhom_status vh_bodies_create(vh_bodies *bodies, vh_arena *arena, const vh_sample *sample,
                               const voxhom_materials *materials, double factor,
                               voxhom_error *error);

#endif
