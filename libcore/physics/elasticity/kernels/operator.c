#include "libcore/physics/elasticity/kernels/operator.h"
typedef real scalar;
#define IS_MEASURING false

#include "libcore/physics/elasticity/kernels/sweep.h"

typedef struct {
    real factor;
    real *out;
} target;

static inline void move(real *out, real *force, real factor, bool is_first)
{
    *out = is_first ? factor * *force : *out + factor * *force;
    *force = 0;
}

static void take_row(const sweep *s, int64_t y, int64_t z, bool is_first, scalar *forces)
{
    const target *to = s->context;
    const vh_triples *triples = &s->mesh->triples;
    const vh_space *space = &triples->space;
    const vh_stored stored = vh_space_row(space, y, z);
    const int64_t size = vh_plane_size(&space->layout, z), pitch = space->pitch;
    real *out = to->out + vh_component(triples, 0, z);
    const real factor = to->factor;
    for (int c = 0; c < 3 && stored.end > stored.first; c++)
        vh_triples_fix(triples, c, forces + c * pitch, y, z);
#define MOVE_ALL(is_first)                                                                         \
    VH_EACH_STORED(space, stored,                                                                  \
                   (move(out + at, forces + x, factor, is_first),                                  \
                    move(out + size + at, forces + pitch + x, factor, is_first),                   \
                    move(out + 2 * size + at, forces + 2 * pitch + x, factor, is_first)))
    if (is_first)
        MOVE_ALL(true);
    else
        MOVE_ALL(false);
}

double vh_mesh_apply(const vh_mesh *mesh, real *u, const double strain[6], real factor, real *out)
{
    sweep_mesh(mesh, u, strain, &(target){factor, out});
    return vh_layout_total(&mesh->triples.layout);
}
