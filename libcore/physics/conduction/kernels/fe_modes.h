/* Trilinear elements: unknowns at the voxels' corners, integrated exactly.
 *
 * Within a voxel, with coordinates from -1/2 to 1/2, u is a constant plus seven modes: x, y, z, yz,
 * xz, xy and xyz. Each is a signed sum of the eight corners, and the energy couples few of them.
 * tables[] holds a material's kij / (hi hj), and then its excess along a fibre.
 *
 * The includer defines the type `scalar`: the operator works in the engine's precision, and the
 * results in double. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FE_MODES_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_FE_MODES_H

#include "libcore/physics/conduction/kernels/scheme.h"

enum {
    VH_FE_SCRATCH_ROWS = 40 /* of doubles; two planes of reals follow them */
};

/* Fills `count` rows, `pitch` apart, with the entries of a row of voxels: the diagonal, or all six.
 * May spoil the others of seven rows. */
static inline void vh_fe_conductivities(const vh_discrete *fe, int64_t y, int64_t z, int count,
                                        scalar *k)
{
    const vh_medium *medium = fe->medium;
    const vh_row row = vh_medium_materials(medium, y, z);
    const int64_t n = medium->size[0], pitch = fe->space.pitch;
    for (int i = 0; i < count; i++)
        VH_TABLE_ROW(&fe->tables[i], row, row, n, k + i * pitch);
    if (!fe->conductors->excess)
        return;
    VH_TABLE_ROW(&fe->tables[6], row, row, n, k + 6 * pitch);
    const vh_direction *directions = medium->directions + vh_medium_offset(medium, y, z);
    const scalar per_x = (scalar)(1 / medium->spacing[0]), per_y = (scalar)(1 / medium->spacing[1]),
                 per_z = (scalar)(1 / medium->spacing[2]);
#pragma omp simd
    for (int64_t x = 0; x < n; x++) {
        const vh_direction_vector v = vh_vector_of(directions[x]);
        const scalar excess = k[6 * pitch + x] / (scalar)(v.x * v.x + v.y * v.y + v.z * v.z);
        const scalar dx = per_x * (scalar)v.x, dy = per_y * (scalar)v.y, dz = per_z * (scalar)v.z;
        k[x] += excess * dx * dx;
        k[pitch + x] += excess * dy * dy;
        k[2 * pitch + x] += excess * dz * dz;
        k[3 * pitch + x] += excess * dy * dz;
        k[4 * pitch + x] += excess * dx * dz;
        k[5 * pitch + x] += excess * dx * dy;
    }
}

typedef struct {
    scalar x, y, z, yz, xz, xy, xyz;
} vh_modes;

/* A row of corners of one layer of voxels: the sum and the difference of upper and lower. */
typedef struct {
    scalar *sum, *rise;
} vh_corners;

/* Reads size[0] + 1 corners, the last of which may be the first again. `buffer` has two rows. */
static inline void vh_fe_read(const vh_space *space, const real *u, int64_t y, int64_t z,
                              real *buffer, vh_corners out)
{
    y = y < space->size[1] ? y : 0;
    const real *lower = vh_space_read(space, u, y, z, buffer);
    const real *upper = vh_space_read(space, u, y, z + 1, buffer + space->pitch);
    const int64_t n = space->size[0];
#pragma omp simd
    for (int64_t x = 0; x < n; x++) {
        out.sum[x] = (scalar)upper[x] + lower[x];
        out.rise[x] = (scalar)upper[x] - lower[x];
    }
    out.sum[n] = out.sum[0];
    out.rise[n] = out.rise[0];
}

/* x, y and z are the mean rises across the voxel, the load's drop included; the others are the
 * plain signed sums. */
static inline vh_modes vh_fe_modes(vh_corners south, vh_corners north, int64_t x, scalar drop_x,
                                   scalar drop_y, scalar drop_z)
{
    const scalar sx = south.sum[x + 1] - south.sum[x], nx = north.sum[x + 1] - north.sum[x];
    const scalar sxz = south.rise[x + 1] - south.rise[x], nxz = north.rise[x + 1] - north.rise[x];
    const scalar sz = south.rise[x + 1] + south.rise[x], nz = north.rise[x + 1] + north.rise[x];
    const scalar y = (north.sum[x] - south.sum[x]) + (north.sum[x + 1] - south.sum[x + 1]);
    return (vh_modes){(nx + sx) / 4 + drop_x,
                      y / 4 + drop_y,
                      (nz + sz) / 4 + drop_z,
                      nz - sz,
                      nxz + sxz,
                      nx - sx,
                      nxz - sxz};
}

/* Half the energy's derivative by each mode. `k` points at the voxel's xx, and the other entries
 * follow `pitch` apart. The mean square of a coordinate is 1/12. */
static inline vh_modes vh_fe_currents(vh_modes m, const scalar *k, int64_t pitch, bool is_full)
{
    const scalar xx = k[0], yy = k[pitch], zz = k[2 * pitch], twist = (scalar)(1.0 / 48);
    vh_modes j = {xx * m.x,
                  yy * m.y,
                  zz * m.z,
                  twist * (yy + zz) * m.yz,
                  twist * (xx + zz) * m.xz,
                  twist * (xx + yy) * m.xy,
                  (scalar)(1.0 / 144) * (xx + yy + zz) * m.xyz};
    if (is_full) {
        const scalar yz = k[3 * pitch], xz = k[4 * pitch], xy = k[5 * pitch];
        j.x += xy * m.y + xz * m.z;
        j.y += xy * m.x + yz * m.z;
        j.z += xz * m.x + yz * m.y;
        j.yz += twist * (xz * m.xy + xy * m.xz);
        j.xz += twist * (yz * m.xy + xy * m.yz);
        j.xy += twist * (yz * m.xz + xz * m.yz);
    }
    return j;
}

static inline scalar vh_fe_energy(vh_modes m, vh_modes j)
{
    return (m.x * j.x + m.y * j.y + m.z * j.z) +
           (m.yz * j.yz + m.xz * j.xz + m.xy * j.xy + m.xyz * j.xyz);
}

#endif
