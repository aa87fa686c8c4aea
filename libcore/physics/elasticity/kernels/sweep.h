/* One pass over the elements: from displacements to the forces on the corners.
 *
 * Within a voxel, each component is a constant plus seven modes, which are signed sums of the eight
 * corners. A mode's number has a bit for each axis that it varies along. The gradient is a sum of
 * seven polynomials that are orthogonal, so each has its own strain and stress, and the integration
 * is exact.
 *
 * The includer defines the type `scalar`, IS_MEASURING, and take_row. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_SWEEP_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_KERNELS_SWEEP_H

#include "libcore/base/symmetric.h"
#include "libcore/physics/elasticity/kernels/mesh.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 24")

#if defined(__AVX512F__)
#define PACK_BYTES 64
#elif defined(__AVX2__)
#define PACK_BYTES 32
#else
#define PACK_BYTES 16
#endif

typedef scalar pack __attribute__((vector_size(PACK_BYTES), aligned(sizeof(scalar)), may_alias));
#define PACK(pointer) (*(pack *)(pointer))

/* A plane's partial terms; all but the first only where it is measuring. */
enum {
    VH_OWN_ENERGY,
    VH_STRESS,
    VH_ROUNDOFF = VH_STRESS + 6,
    VH_THERMAL,
    VH_OWN_SUMS,
    LANES = PACK_BYTES / sizeof(scalar)
};

typedef enum {
    CUBES,
    ISOTROPIC,
    ANISOTROPIC
} element_kind;

/* Packs along x that are not empty. */
typedef struct {
    int64_t first, end;
} span;

/* As one thread sees it. */
typedef struct {
    const vh_mesh *mesh;
    const real *u;
    const void *context; /* for take_row */
    scalar drop[3][3];   /* the mean strain's share of a component's mode along an axis */
    scalar per_edge[3];
    scalar *constants, *forces;
    span *spans;

    /* Rows of corners, south and north of a row of voxels. Each has three components below the
     * layer, and three above. */
    scalar *south, *north;           /* displacements */
    scalar *south_sums, *north_sums; /* forces */
} sweep;

/* Gets one layer's forces on a row of corners, three components `pitch` apart, and clears them. */
static void take_row(const sweep *s, int64_t y, int64_t z, bool is_first, scalar *forces);

INLINE void find_modes(const sweep *s, int64_t pitch, int64_t x, pack modes[3][8])
{
    UNROLLED for (int c = 0; c < 3; c++)
    {
        pack flat[2][4];
        UNROLLED for (int z = 0; z < 2; z++)
        {
            const scalar *south = s->south + (3 * z + c) * pitch + x,
                         *north = s->north + (3 * z + c) * pitch + x;
            const pack sums[2] = {PACK(south + 1) + PACK(south), PACK(north + 1) + PACK(north)},
                       rises[2] = {PACK(south + 1) - PACK(south), PACK(north + 1) - PACK(north)};
            flat[z][0] = sums[1] + sums[0];
            flat[z][1] = rises[1] + rises[0];
            flat[z][2] = sums[1] - sums[0];
            flat[z][3] = rises[1] - rises[0];
        }
        UNROLLED for (int i = 0; i < 4; i++)
        {
            modes[c][i] = flat[1][i] + flat[0][i];
            modes[c][4 + i] = flat[1][i] - flat[0][i];
        }
    }
    UNROLLED for (int i = 0; i < 9; i++) modes[i / 3][1 << i % 3] += s->drop[i / 3][i % 3];
}

/* Whether an entry of the strain has a derivative along an axis outside the set. */
INLINE bool is_present(int entry, int set)
{
    return (entry < 3 ? 1 << entry : 7 ^ 1 << (entry - 3)) & ~set;
}

INLINE void find_stress(const scalar *constants, int64_t pitch, element_kind kind, int set,
                        const pack strain[6], pack stress[6])
{
    const scalar weight = (scalar)(set == 0 ? 1 : set & (set - 1) ? 1.0 / 9 : 1.0 / 3);
    pack trace = -(pack){0};
    UNROLLED for (int i = 0; i < 3; i++) if (is_present(i, set)) trace += strain[i];
    UNROLLED for (int i = 0; i < 6; i++)
    {
        stress[i] = -(pack){0};
        UNROLLED for (int j = 0; j < 6;
                      j++) if (kind == ANISOTROPIC && is_present(i, set) && is_present(j, set))
            stress[i] += PACK(constants + vh_triangle_index(i, j) * pitch) * strain[j];
        const pack mu = weight * PACK(constants + pitch);
        stress[i] = kind == ANISOTROPIC ? weight * stress[i]
                    : i < 3             ? weight * PACK(constants) * trace + (mu + mu) * strain[i]
                                        : mu * strain[i];
    }
}

/* The polynomial that varies along the axes of the set. Sums start from -0, which the compiler can
 * leave out. */
INLINE void add_polynomial(const sweep *s, int64_t pitch, int64_t x, element_kind kind, int set,
                           pack modes[3][8], pack forces[3][8], pack sums[VH_OWN_SUMS])
{
    pack strain[6], stress[6];
    UNROLLED for (int i = 0; i < 6; i++) strain[i] = -(pack){0};
    UNROLLED for (int i = 0; i < 9; i++)
    {
        const int c = i / 3, axis = i % 3;
        if (!(set >> axis & 1))
            strain[vh_voigt(c, axis)] +=
                (kind == CUBES ? 1 : s->per_edge[axis]) * modes[c][set | 1 << axis];
    }
    find_stress(s->constants + x, pitch, kind, set, strain, stress);
    UNROLLED for (int i = 0; i < 9; i++)
    {
        const int c = i / 3, axis = i % 3;
        if (!(set >> axis & 1))
            forces[c][set | 1 << axis] +=
                (kind == CUBES ? 1 : s->per_edge[axis]) * stress[vh_voigt(c, axis)];
    }
    pack energy = -(pack){0};
    UNROLLED for (int i = 0; i < 6; i++) if (is_present(i, set)) energy += strain[i] * stress[i];
    sums[VH_OWN_ENERGY] += energy;
    for (int i = 0; IS_MEASURING && set == 0 && i < 6; i++) {
        sums[VH_STRESS + i] += 4 * stress[i];
        if (i < 3 && s->mesh->solids->expand)
            sums[VH_THERMAL] += 4 * stress[i] * PACK(s->constants + (21 + i) * pitch + x);
    }
}

INLINE void load_pack(const sweep *s, element_kind kind, int64_t pitch, int64_t x,
                      pack sums[VH_OWN_SUMS])
{
    pack modes[3][8], forces[3][8];
    find_modes(s, pitch, x, modes);
    UNROLLED for (int i = 0; i < 24; i++) forces[i / 8][i % 8] = -(pack){0};
    UNROLLED for (int set = 0; set < 7; set++)
        add_polynomial(s, pitch, x, kind, set, modes, forces, sums);
    UNROLLED for (int i = 0; i < 21; i++) PACK(s->forces + i * pitch + x) =
        forces[i / 7][1 + i % 7];
    for (int c = 0; IS_MEASURING && c < 3; c++) {
        const pack stiffness = PACK(s->constants + x) + (scalar)(kind == ANISOTROPIC ? 0 : 2) *
                                                            PACK(s->constants + pitch + x);
        sums[VH_ROUNDOFF] += stiffness * modes[c][0] * modes[c][0] / 2;
    }
}

/* Leaves zeros on either side of each span. */
INLINE void load_voxels(const sweep *shared, element_kind kind, int count, double *totals)
{
    const sweep s = *shared;
    const int64_t pitch = s.mesh->triples.space.pitch;
    pack sums[VH_OWN_SUMS];
    for (int i = 0; i < (IS_MEASURING ? VH_OWN_SUMS : 1); i++)
        sums[i] = (pack){0};
    for (const span *at = s.spans; at < s.spans + count; at++) {
        const span own = *at;
        UNROLLED for (int i = 0; i < 21; i++)
        {
            s.forces[i * pitch + own.first - 1] = 0;
            PACK(s.forces + i * pitch + own.end) = (pack){0};
        }
        for (int64_t x = own.first; x < own.end; x += LANES)
            load_pack(&s, kind, pitch, x, sums);
    }
    for (int i = 0; i < (IS_MEASURING ? VH_OWN_SUMS : 1); i++)
        for (int lane = 0; lane < LANES; lane++)
            totals[i] += sums[i][lane];
}

/* The transpose of find_modes, for one component. It takes the corner after the voxels too. */
static inline void spread(const scalar *f, int64_t pitch, int64_t first, int64_t end, scalar *south,
                          scalar *north)
{
    for (int64_t x = first; x <= end; x += LANES) {
        pack sum[8], rise[8];
        UNROLLED for (int mode = 1; mode < 8; mode++)
        {
            const scalar *at = f + (mode - 1) * pitch + x;
            sum[mode] = PACK(at - 1) + PACK(at);
            rise[mode] = PACK(at - 1) - PACK(at);
        }
        const pack all = rise[1], y = sum[2] + rise[3], z = sum[4] + rise[5], yz = sum[6] + rise[7];
        PACK(south + x) += (all - y) - (z - yz);
        PACK(south + 3 * pitch + x) += (all - y) + (z - yz);
        PACK(north + x) += (all + y) - (z + yz);
        PACK(north + 3 * pitch + x) += (all + y) + (z + yz);
    }
}

/* Corners that are not stored keep earlier values, which meet only empty voxels. */
static void read_corners(const sweep *s, int64_t y, int64_t z)
{
    const vh_triples *triples = &s->mesh->triples;
    const vh_space *space = &triples->space;
    const int64_t pitch = space->pitch;
    for (int64_t k = z; k <= z + 1; k++) {
        const real *u = s->u + vh_component(triples, 0, k);
        const int64_t size = vh_plane_size(&space->layout, k);
        const vh_stored stored = vh_space_row(space, y < space->size[1] ? y : 0, k);
        scalar *row = s->north + 3 * (k - z) * pitch;
        VH_EACH_STORED(
            space, stored,
            (row[x] = u[at], row[pitch + x] = u[size + at], row[2 * pitch + x] = u[2 * size + at]));
        for (int c = 0; c < 3; c++)
            row[c * pitch + space->size[0]] = row[c * pitch];
    }
}

static bool is_empty_pack(const vh_medium *medium, const uint8_t *voxels, int64_t x)
{
    uint8_t empty[LANES];
    memset(empty, medium->empty, sizeof empty);
    return medium->empty >= 0 && x + LANES <= medium->size[0] &&
           memcmp(voxels + x, empty, LANES) == 0;
}

static void read_constants(const sweep *s, vh_row voxels, int64_t first, int64_t count)
{
    const vh_mesh *mesh = s->mesh;
    const int64_t pitch = mesh->triples.space.pitch;
    for (int i = 0; i < (mesh->solids->are_isotropic ? 2 : 21); i++)
        VH_TABLE_ROW(&mesh->tables[i], voxels, voxels, count, s->constants + i * pitch + first);
    for (int i = 21; IS_MEASURING && mesh->solids->expand && i < VH_MESH_TABLES; i++)
        VH_TABLE_ROW(&mesh->tables[i], voxels, voxels, count, s->constants + i * pitch + first);
}

/* Each stage takes all spans: a load that straddles a pending store would have to wait for it. */
static void add_row(const sweep *s, int64_t y, int64_t z, double *totals)
{
    const vh_mesh *mesh = s->mesh;
    const vh_space *space = &mesh->triples.space;
    const vh_row row = vh_medium_materials(space->medium, y, z);
    const int64_t n = space->medium->size[0], pitch = space->pitch;
    int count = 0;
    for (int64_t first = 0, end = 0; first < n; first = end += LANES) {
        while (end < n && !is_empty_pack(space->medium, row.bytes, end))
            end += LANES;
        if (end == first)
            continue;
        read_constants(s, vh_row_from(row, first), first, (end < n ? end : n) - first);
        s->spans[count++] = (span){first, end};
    }
    if (!mesh->solids->are_isotropic)
        load_voxels(s, ANISOTROPIC, count, totals);
    else if (IS_MEASURING || s->per_edge[0] * s->per_edge[1] * s->per_edge[2] != 1)
        load_voxels(s, ISOTROPIC, count, totals);
    else
        load_voxels(s, CUBES, count, totals);
    for (const span *at = s->spans; at < s->spans + count; at++)
        for (int c = 0; c < 3; c++)
            spread(s->forces + 7 * pitch * c, pitch, at->first, at->end, s->south_sums + c * pitch,
                   s->north_sums + c * pitch);
}

static void hand_over(const sweep *s, int64_t y, int64_t z, vh_slab planes)
{
    const vh_space *space = &s->mesh->triples.space;
    const int64_t nx = space->size[0], pitch = space->pitch;
    for (int64_t k = z; k <= z + 1; k++) {
        scalar *forces = s->south_sums + 3 * (k - z) * pitch;
        for (int c = 0; c < 3; c++) {
            forces[c * pitch] += forces[c * pitch + nx];
            forces[c * pitch + nx] = 0;
        }
        if (k >= planes.first && k < planes.first + planes.count)
            take_row(s, y < space->size[1] ? y : 0, k, k > z && y < space->size[1], forces);
        else
            memset(forces, 0, 3 * (size_t)pitch * sizeof *forces);
    }
}

static inline void swap_rows(scalar **a, scalar **b)
{
    scalar *kept = *a;
    *a = *b;
    *b = kept;
}

/* A layer beyond the domain gives zeros. */
static void add_layer(sweep *s, int64_t z, vh_slab planes, double *totals)
{
    const vh_medium *medium = s->mesh->triples.space.medium;
    const bool has_voxels = vh_medium_has_plane(medium, z);
    if (has_voxels)
        read_corners(s, 0, z);
    for (int64_t y = 0; y <= medium->size[1]; y++) {
        swap_rows(&s->south, &s->north);
        swap_rows(&s->south_sums, &s->north_sums);
        if (has_voxels && y < medium->size[1]) {
            read_corners(s, y + 1, z);
            add_row(s, y, z, totals);
        }
        hand_over(s, y, z, planes);
    }
}

static void sweep_planes(sweep s, vh_slab planes)
{
    const int64_t pitch = s.mesh->triples.space.pitch;
    double(*partial)[VH_MOST_SUMS] = s.mesh->triples.layout.partial;
    s.south = memset(vh_scratch_mine(&s.mesh->scratch), 0,
                     (size_t)(VH_MESH_ROWS * pitch) * sizeof(scalar));
    s.north = s.south + 6 * pitch;
    s.south_sums = s.north + 6 * pitch;
    s.north_sums = s.south_sums + 6 * pitch;
    s.constants = s.north_sums + 6 * pitch;
    s.forces = s.constants + (VH_MESH_TABLES + 1) * pitch;
    s.spans = (span *)(s.forces + 22 * pitch);
    memset(partial + planes.first, 0, (size_t)planes.count * sizeof *partial);
    for (int64_t z = planes.first - 1; z < planes.first + planes.count; z++) {
        double unused[VH_OWN_SUMS] = {0};
        add_layer(&s, z, planes, z < planes.first ? unused : partial[z]);
    }
}

/* Leaves the sums in the layout's partial terms. Collective. */
static void sweep_mesh(const vh_mesh *mesh, real *u, const double strain[6], const void *context)
{
    const vh_layout *layout = &mesh->triples.layout;
    const double *h = mesh->triples.space.medium->spacing;
    sweep s = {.mesh = mesh, .u = u, .context = context};
    for (int i = 0; i < 9; i++) {
        s.drop[i / 3][i % 3] =
            (scalar)(strain[vh_voigt(i / 3, i % 3)] * (i / 3 == i % 3 ? 4 : 2) * h[i % 3]);
        s.per_edge[i % 3] = (scalar)(1 / h[i % 3]);
    }
    vh_layout_exchange(layout, u, sizeof(real));
    /* Each part takes one layer twice, but the planes of a porous sample differ in their work. */
    const int64_t each =
        mesh->triples.space.medium->empty < 0 ? 1 : layout->planes / 32 / layout->threads;
    const int parts = layout->threads * (int)(each < 1 ? 1 : each > 4 ? 4 : each);
#pragma omp parallel for num_threads(layout->threads) schedule(dynamic)
    for (int part = 0; part < parts; part++)
        if (vh_slab_of(layout->planes, part, parts).count > 0)
            sweep_planes(s, vh_slab_of(layout->planes, part, parts));
}

#endif
