/* Trilinear elements on one medium: what the operator and the results share. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_MESH_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_MESH_H

#include "libcore/engine/table.h"
#include "libcore/engine/triples.h"
#include "libcore/physics/elasticity/solids.h"

typedef struct {
    double strain[6]; /* the mean */
    real *u;          /* the displacement's fluctuation */
} vh_deformation;

enum {
    VH_MESH_TABLES = 21 + 3,
    VH_MESH_ROWS = 4 * 6 + VH_MESH_TABLES + 24 /* of doubles in a thread's scratch */
};

typedef struct {
    const vh_solids *solids;
    vh_triples triples;

    /* Lambda and mu, or the upper triangle; all over 16. From 21 on, the expansion. */
    vh_table tables[VH_MESH_TABLES];
    vh_scratch scratch;
} vh_mesh;

static inline int vh_triangle_index(int i, int j)
{
    return i <= j ? i * (11 - i) / 2 + j : j * (11 - j) / 2 + i;
}

/* The caller has set `solids` and the triples' `is_fixed`. The scratch comes from `work`.
 * Collective; false when memory is short on any rank. */
bool vh_mesh_create(vh_mesh *mesh, vh_arena *arena, vh_arena *work, const vh_medium *medium,
                    bool is_sparse) VH_PER_VARIANT(vh_mesh_create);

/* See vh_elements. */
void vh_mesh_element(const void *mesh, int material, double matrix[24][24])
    VH_PER_VARIANT(vh_mesh_element);

#endif
