/* A symmetric seven-point operator, as a physics hands it to the multigrid. */
#ifndef VOXHOM_LIBCORE_ENGINE_STENCIL_H
#define VOXHOM_LIBCORE_ENGINE_STENCIL_H

#include "libcore/engine/space.h"

/* The links of a row of points to their six neighbours, and to the plates. */
enum {
    VH_WEST,
    VH_EAST,
    VH_SOUTH,
    VH_NORTH,
    VH_BELOW,
    VH_ABOVE,
    VH_GROUND,
    VH_LINK_KINDS
};

typedef struct {
    const vh_space *space; /* sparse */

    /* Fills VH_LINK_KINDS rows of weights, `pitch` apart, as far as the row of points goes. Called
     * from a parallel region of at most the layout's threads. */
    void (*links)(const void *context, int64_t y, int64_t z, real *weights);
    const void *context;
    double strength[3]; /* of a typical link along each axis */
    bool keeps_parents; /* every point's, for the caller to read */
} vh_stencil;

#endif
