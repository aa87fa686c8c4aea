/* Setting up the multigrid of rigid motions. */
#include "libcore/engine/corner_links.h"
#include "libcore/engine/multigrid/multigrid.h"
#include "libcore/engine/rigid/coarsen.h"
#include "libcore/engine/rigid/points.h"
#include "libcore/engine/table.h"

#include <math.h>
#include <string.h>

enum {
    SHRINKAGE = 32, /* points a body, at least, in a solid */
    POWERS = 40
};

typedef struct {
    const vh_space *space;
    vh_table limits[3];    /* a diagonal that is no less than a material's matrix */
    vh_table strengths[3]; /* a conductance that stands for its stiffness along an axis */
    vh_scratch scratch;
} stand_in;

/* Of the matrix over its diagonal. A swelling is close to the stiffest mode. */
static double greatest_eigenvalue(double matrix[24][24])
{
    double x[24], value = 0;
    for (int i = 0; i < 24; i++)
        x[i] = (i / 3 >> i % 3 & 1) - 0.5 + 0.3 * sin(i * i);
    for (int round = 0; round < POWERS; round++) {
        double y[24] = {0}, top = 0, bottom = 0;
        for (int j = 0; j < 24; j++)
            for (int i = 0; i < 24; i++)
                y[i] += matrix[j][i] * x[j];
        for (int i = 0; i < 24; i++) {
            top += y[i] * y[i] / matrix[i][i];
            bottom += x[i] * y[i];
        }
        value = top / bottom;
        for (int i = 0; i < 24; i++)
            x[i] = y[i] / matrix[i][i] / value;
    }
    return value;
}

static void fill_tables(const stand_in *s, const vh_elements *elements, int material)
{
    const double *h = s->space->medium->spacing;
    double matrix[24][24], diagonal[3] = {0};
    elements->element(elements->context, material, matrix);
    for (int i = 0; i < 24; i++)
        diagonal[i % 3] = fmax(diagonal[i % 3], matrix[i][i]);
    const double greatest = 1.02 * greatest_eigenvalue(matrix);
    for (int c = 0; c < 3; c++) {
        vh_table_set(&s->limits[c], 0, material, greatest * diagonal[c]);
        vh_table_set(&s->strengths[c], 0, material,
                     (diagonal[0] + diagonal[1] + diagonal[2]) / (h[c] * h[c]));
    }
}

static void read_tables(const stand_in *s, const vh_table tables[3], int64_t y, int64_t z, real *k)
{
    const vh_row row = vh_medium_materials(s->space->medium, y, z);
    for (int c = 0; c < 3; c++)
        VH_TABLE_ROW(&tables[c], row, row, s->space->medium->size[0], k + c * s->space->pitch);
}

static void read_limits(const void *context, int64_t y, int64_t z, real *k)
{
    read_tables(context, ((const stand_in *)context)->limits, y, z, k);
}

static void read_strengths(const void *context, int64_t y, int64_t z, real *k)
{
    read_tables(context, ((const stand_in *)context)->strengths, y, z, k);
}

static void links(const void *context, int64_t y, int64_t z, real *weights)
{
    const stand_in *s = context;
    vh_corner_links(s->space, read_strengths, s, y, z, weights, vh_scratch_mine(&s->scratch));
}

/* A point's two links along an axis hold a quarter of each of its eight voxels. */
static void scale_plane(const vh_rigid *rigid, const stand_in *s, int64_t z)
{
    const vh_triples *triples = rigid->elements.triples;
    const vh_space *space = s->space;
    real *scratch = vh_scratch_mine(&s->scratch), *weights = scratch + 8 * space->pitch;
    for (int64_t y = 0; y < space->size[1]; y++) {
        vh_corner_links(space, read_limits, s, y, z, weights, scratch);
        for (int c = 0; c < 3; c++) {
            real *row = weights + 2 * c * space->pitch;
            for (int64_t x = 0; x < space->size[0]; x++) {
                const real sum = row[x] + row[space->pitch + x];
                row[x] = sum > 0 ? 1 / (4 * sum) : 0;
            }
            vh_triples_fix(triples, c, row, y, z);
            vh_space_write(space, row, y, z, rigid->scale + vh_component(triples, c, z));
        }
    }
}

/* The first levels of the scalar multigrid make one step here. Returns the level that they
 * reach. */
static const vh_level *join_levels(vh_rigid *rigid, const vh_level *finest, int *length)
{
    const vh_layout *layout = &finest->layout;
    memcpy(rigid->parent, finest->parent, (size_t)layout->length * sizeof *rigid->parent);
    const vh_level *level = finest->coarse;
    int halvings = finest->halves[0] + finest->halves[1] + finest->halves[2];
    rigid->shift = finest->halves[2];
    for (*length = 2;
         level->coarse && 1 << halvings < SHRINKAGE && (level->extent[2] > 2 || *length < 4);
         *length *= 2) {
        VH_PARALLEL(layout->threads)
        for (int64_t z = 0; z < layout->planes; z++)
            for (int64_t i = layout->start[z]; i < layout->start[z + 1]; i++)
                rigid->parent[i] =
                    level->parent[level->layout.start[z >> rigid->shift] + rigid->parent[i]];
        halvings += level->halves[0] + level->halves[1] + level->halves[2];
        rigid->shift += level->halves[2];
        level = level->coarse;
    }
    vh_layout_exchange(layout, rigid->parent, sizeof *rigid->parent);
    return level;
}

static bool build(vh_rigid *rigid, vh_arena *arena, vh_arena *scaffold)
{
    const vh_space *space = &rigid->elements.triples->space;
    const vh_medium *medium = space->medium;
    stand_in s = {space, .scratch = vh_scratch_create(scaffold, medium->threads,
                                                      16 * space->pitch * (int64_t)sizeof(real))};
    vh_stencil stencil = {.space = space, .links = links, .context = &s, .keeps_parents = true};
    for (int c = 0; c < 3; c++) {
        vh_table_create(&s.limits[c], scaffold, medium->map->count, false);
        vh_table_create(&s.strengths[c], scaffold, medium->map->count, false);
        stencil.strength[c] = 1 / (medium->spacing[c] * medium->spacing[c]);
    }
    if (!vh_arena_agreed(scaffold, medium->comm))
        return false;
    VH_PARALLEL(medium->threads)
    for (int material = 0; material < medium->map->count; material++)
        if (material != medium->map->empty)
            fill_tables(&s, &rigid->elements, material);
    VH_PARALLEL(space->layout.threads)
    for (int64_t z = 0; z < space->layout.planes; z++)
        scale_plane(rigid, &s, z);
    const vh_level *finest = vh_multigrid_create(scaffold, &stencil);
    if (!finest)
        return false;
    int length = 0;
    const vh_level *model = join_levels(rigid, finest, &length);
    rigid->coarse = vh_bodies_create(arena, model, length, medium->threads);
    return rigid->coarse && vh_points_assemble(rigid, arena) &&
           vh_bodies_coarsen(rigid->coarse, arena, model, medium->threads);
}

vh_rigid *vh_rigid_create(vh_arena *arena, const vh_elements *elements)
{
    const vh_triples *triples = elements->triples;
    const vh_rigid made = {*elements,
                           VH_NEW(arena, real, triples->layout.length),
                           VH_NEW(arena, real, triples->layout.length),
                           VH_NEW(arena, int32_t, triples->space.layout.length),
                           0,
                           NULL};
    vh_rigid *rigid = VH_NEW(arena, vh_rigid, 1);
    if (!vh_arena_agreed(arena, triples->layout.comm))
        return NULL;
    *rigid = made;
    vh_arena scaffold = {0};
    const bool is_built = build(rigid, arena, &scaffold);
    vh_arena_release(&scaffold);
    return is_built ? rigid : NULL;
}
