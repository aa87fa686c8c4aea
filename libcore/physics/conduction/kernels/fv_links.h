/* Finite volumes: unknowns at the voxels' centres, joined by the harmonic mean of the two voxels'
 * conductivities. tables[axis] holds that mean over the squared spacing, so a link carries its
 * weight times the rise, the difference of u plus e0 times the spacing. Where the materials are too
 * many for a table of pairs, it holds a half voxel's resistance instead. An interface adds its own.
 * tables[3 + axis] turns the currents of a voxel's two links into its field.
 *
 * A boundary is a mirror: the voxel beyond it has the same material, and the same u at a sealed
 * face or the opposite u at a plate. Half of such a link lies inside the domain.
 *
 * The includer defines the type `scalar`, as for the finite elements. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_LINKS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FV_LINKS_H

#include "libcore/grid/faces.h"
#include "libcore/physics/conduction/kernels/scheme.h"

enum {
    VH_FV_SCRATCH_ROWS = 16 /* of doubles */
};

/* The neighbour of a row along y or z, or of a row's end along x. */
typedef struct {
    int64_t at[3];
    real sign;
    bool is_mirrored;
} vh_neighbour;

static inline vh_neighbour vh_fv_neighbour(const vh_medium *medium, int64_t y, int64_t z, int axis,
                                           int step)
{
    const int64_t n = medium->size[axis];
    vh_neighbour here = {{step < 0 ? 0 : medium->size[0] - 1, y, z}, 1, false};
    const int64_t next = here.at[axis] + step;
    if (axis == 2 ? vh_medium_has_plane(medium, next) : next >= 0 && next < n) {
        here.at[axis] = next;
    } else if (medium->bc[axis] == VH_PERIODIC) {
        here.at[axis] = next < 0 ? n - 1 : 0;
    } else {
        here.is_mirrored = true;
        here.sign = medium->bc[axis] == VH_PLATES ? -1 : 1;
    }
    return here;
}

/* A row to spare. With many materials it keeps the resistances of the row last weighed. */
typedef struct {
    scalar *values;
    const uint16_t *row;
    const float *table;
} vh_fv_cache;

/* Between a row's voxels and those of another, or along x the next ones. */
static inline void vh_fv_join(const vh_discrete *fv, int axis, vh_row row, vh_row other, int64_t n,
                              scalar *restrict out, vh_fv_cache *cache)
{
    const vh_table *table = &fv->tables[axis];
    if (axis > 0 || !row.words)
        VH_TABLE_ROW(table, row, other, n, out);
    if (!row.words)
        return;
    if (cache->row != row.words || cache->table != table->fast)
        VH_TABLE_ROW(table, row, row, fv->medium->size[0], cache->values);
    *cache = (vh_fv_cache){cache->values, row.words, table->fast};
    const scalar *own = cache->values;
    for (int64_t x = 0; x < n; x++)
        out[x] = 1 / (own[x] + (axis > 0 ? out[x] : own[x + 1]));
}

/* For the faces before the voxels of a row. */
static inline void vh_fv_resist(const vh_medium *medium, int64_t y, int64_t z, int axis,
                                scalar *weights)
{
    const vh_faces *faces = medium->faces;
    const int64_t *list = faces->start + 3 * (z * medium->size[1] + y) + axis;
    for (int64_t i = list[0]; i < list[1]; i++)
        weights[faces->x[i]] =
            1 / (1 / weights[faces->x[i]] + (scalar)(faces->resistance[i] * medium->spacing[axis]));
}

static inline scalar vh_fv_end_link(const vh_discrete *fv, vh_row row, int step)
{
    const vh_table *table = &fv->tables[0];
    const int a = vh_material_at(row, step < 0 ? 0 : fv->medium->size[0] - 1),
              b = vh_material_at(row, vh_fv_neighbour(fv->medium, 0, 0, 0, step).at[0]);
    return (scalar)(row.words ? 1 / (table->exact[a] + table->exact[b])
                              : table->exact[a * table->stride + b]);
}

/* The weights of a row's links towards `step`. Along x, both ways at once: size[0] + 1 links. */
static inline vh_neighbour vh_fv_weigh(const vh_discrete *fv, int64_t y, int64_t z, int axis,
                                       int step, scalar *out, vh_fv_cache *cache)
{
    const vh_medium *medium = fv->medium;
    const vh_neighbour other = vh_fv_neighbour(medium, y, z, axis, step);
    const vh_row row = vh_medium_materials(medium, y, z);
    const int64_t n = medium->size[0];
    if (axis > 0) {
        vh_fv_join(fv, axis, row, vh_medium_materials(medium, other.at[1], other.at[2]), n, out,
                   cache);
        if (medium->faces && !other.is_mirrored)
            vh_fv_resist(medium, step < 0 ? y : other.at[1], step < 0 ? z : other.at[2], axis, out);
        return other;
    }
    vh_fv_join(fv, 0, row, vh_row_from(row, 1), n - 1, out + 1, cache);
    out[0] = vh_fv_end_link(fv, row, -1);
    if (medium->faces)
        vh_fv_resist(medium, y, z, 0, out);
    out[n] = medium->bc[0] == VH_PERIODIC ? out[0] : vh_fv_end_link(fv, row, 1);
    return other;
}

#endif
