/* Random bodies in a periodic cell. A capsule is all within a radius of a line segment: a fibre, or
 * a sphere where the segment has no length. */
#ifndef VOXHOM_FILTERS_GEOMETRY_CAPSULES_H
#define VOXHOM_FILTERS_GEOMETRY_CAPSULES_H

#include <voxhom/voxhom.h>

typedef struct {
    /* Given, in voxels. */
    int64_t size[3];
    double radius, length;
    /* Scattered, in ascending z. The bodies are the caller's to free. */
    struct vh_capsule *bodies;
    int64_t count;
} vh_capsules;

/* Adds bodies until they cover the fraction. */
voxhom_status vh_capsules_scatter(vh_capsules *capsules, double fraction, uint32_t seed,
                                  voxhom_error *error);

/* Sets the covered voxels to 1 in `rows` rows of slice z, from `first_row`. */
void vh_capsules_draw(const vh_capsules *capsules, int64_t z, int64_t first_row, int64_t rows,
                      uint8_t *labels);

#endif
