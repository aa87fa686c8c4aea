/* What a scheme discretises: this rank's voxels, their materials, and the boundary conditions. */
#ifndef VOXHOM_LIBCORE_GRID_MEDIUM_H
#define VOXHOM_LIBCORE_GRID_MEDIUM_H

#include "libcore/grid/interfaces.h"
#include "libcore/grid/material_map.h"

#include <string.h>

/* What happens at the two faces across an axis. */
typedef enum {
    VH_PERIODIC,
    VH_SEALED,
    VH_PLATES
} vh_bc;

enum {
    VH_MOST_LOADS = 6 /* and the most components that one has */
};

/* Loads that share their boundary conditions. */
typedef struct {
    vh_bc bc[3];
    int count;
    int components;                            /* 3 for a mean gradient, 6 for a mean strain */
    double mean[VH_MOST_LOADS][VH_MOST_LOADS]; /* each of length 1 */
} vh_loading;

typedef struct {
    const vh_comm *comm;
    int threads;
    int64_t size[3]; /* of the whole grid */
    vh_slab slab;
    vh_bc bc[3];
    double spacing[3];  /* in units of the voxel's shortest edge */
    double length_unit; /* that edge */
    const vh_material_map *map;
    int empty;             /* the byte of the material that carries no load, or -1 */
    const uint8_t *voxels; /* the map's byte for each voxel of the slab */
    uint8_t *own_voxels;   /* the same, unless the grid's codes serve; always with an empty one */
    uint8_t *halo;         /* the plane below the slab, then the one above, round the ring */
    uint16_t *materials;   /* of planes -1 to slab.count; NULL where the bytes are the materials */

    /* Set by the caller, where the sample has them. */
    const vh_interfaces *interfaces;
    const struct vh_faces *faces;   /* that lie on those */
    const vh_direction *directions; /* of planes -1 to slab.count */
    const double *porosities;       /* by material */
} vh_medium;

/* The materials of a row of voxels; `words` is NULL where the bytes give them. */
typedef struct {
    const uint8_t *bytes;
    const uint16_t *words;
} vh_row;

/* Collective; false when memory is short on any rank. */
bool vh_medium_create(vh_medium *medium, vh_arena *arena, const voxhom_grid *grid,
                      const vh_material_map *map, const vh_bc bc[3], int threads);

/* To be called after a change of the voxels. Collective. */
void vh_medium_exchange(const vh_medium *medium);

/* z counts within the slab, and may be -1 or slab.count. */
static inline const uint8_t *vh_medium_row(const vh_medium *medium, int64_t y, int64_t z)
{
    const int64_t nx = medium->size[0], ny = medium->size[1];
    if (z < 0 || z == medium->slab.count)
        return medium->halo + ((z < 0 ? 0 : ny) + y) * nx;
    return medium->voxels + (z * ny + y) * nx;
}

/* Where a row starts in the arrays that go from plane -1. */
static inline int64_t vh_medium_offset(const vh_medium *medium, int64_t y, int64_t z)
{
    return ((z + 1) * medium->size[1] + y) * medium->size[0];
}

static inline vh_row vh_medium_materials(const vh_medium *medium, int64_t y, int64_t z)
{
    return (vh_row){vh_medium_row(medium, y, z),
                    medium->materials ? medium->materials + vh_medium_offset(medium, y, z) : NULL};
}

static inline int vh_material_at(vh_row row, int64_t x)
{
    return row.words ? row.words[x] : row.bytes[x];
}

static inline vh_row vh_row_from(vh_row row, int64_t x)
{
    return (vh_row){row.bytes + x, row.words ? row.words + x : NULL};
}

/* Whether eight voxels in a row are all empty. */
static inline bool vh_are_empty(const vh_medium *medium, const uint8_t *bytes)
{
    uint64_t eight = 0;
    memcpy(&eight, bytes, sizeof eight);
    return medium->empty >= 0 && eight == UINT64_C(0x0101010101010101) * (uint8_t)medium->empty;
}

/* Whether plane z of the slab, which may be a halo, is part of the domain. */
static inline bool vh_medium_has_plane(const vh_medium *medium, int64_t z)
{
    z += medium->slab.first;
    return medium->bc[2] == VH_PERIODIC || (z >= 0 && z < medium->size[2]);
}

#endif
