/* Where a sample has interfaces. Phases that have none between them, and the same ones with all
 * others, form a body; bodies that have the same interfaces are of one kind. */
#ifndef VOXHOM_LIBCORE_GRID_INTERFACES_H
#define VOXHOM_LIBCORE_GRID_INTERFACES_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const uint16_t *body_of_code, *body_of_material;
    const uint16_t *kind_of_body;
    int kind_count;
    const double *resistance; /* of each pair of kinds, in the model's units; 0 for no interface */
    bool insulate;            /* whether any is infinite */
    bool are_smooth;          /* else they have the area of the voxels' faces */
} vh_interfaces;

static inline double vh_resistance_between(const vh_interfaces *interfaces, int a, int b)
{
    const uint16_t *kind = interfaces->kind_of_body;
    return a == b ? 0 : interfaces->resistance[kind[a] * interfaces->kind_count + kind[b]];
}

#endif
