/* A scheme as a quadrature rule: K = the sum over points of weight * e . L e, where e is the load
 * plus a linear combination of the unknowns. */
#ifndef VOXHOM_TESTS_NUMERICS_REFERENCE_MODEL_H
#define VOXHOM_TESTS_NUMERICS_REFERENCE_MODEL_H

#include "tests/numerics/specimen.h"

typedef long double real;

typedef enum {
    EDGE_WRAPS,
    EDGE_SEALED,
    EDGE_PLATE
} edge;

typedef struct {
    unsigned loads; /* those that the voxel's cluster can carry, a bit an axis */
    bool grounded;  /* one voxel of each periodic cluster, whose potential is otherwise free */
} voxel_role;

typedef struct {
    int unknown;
    real gradient[3];
} term;

typedef struct {
    real weight; /* the share of the volume */
    real conductivity[3][3];
    int voxels[2];  /* the point's volume lies half in each */
    int first, end; /* its terms */
} point;

typedef struct {
    const specimen *specimen;
    edge edges[3];
    voxel_role *roles;
    point *points;
    term *terms;
    int *unknown_of; /* a node's unknown plus 1; 0 before its first use; -1 where it is fixed */
    int point_count, term_count, unknown_count;
} model;

/* Fills in `roles`. Voxels join at faces, and with `at_corners` at edges and corners too. */
void find_roles(model *m, bool at_corners);

/* `plate_axis` is -1 for the periodic cell. */
model model_create(const specimen *s, const voxhom_options *options, int plate_axis);
void model_destroy(model *m);

#endif
