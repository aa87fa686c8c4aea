#include "libcore/physics/elasticity/kernels/operator.h"
typedef real scalar;
#define IS_MEASURING false

#include "libcore/physics/elasticity/kernels/sweep.h"

typedef struct {
    real factor;
    real *out;
} target;

static void take_row(const sweep *s, int component, int64_t y, int64_t z, scalar *forces)
{
    const target *to = s->context;
    const vh_triples *triples = &s->mesh->triples;
    real *out = to->out + vh_component(triples, component, z);
    real *row = vh_space_target(&triples->space, out, y, z, forces);
    const real factor = to->factor;
    for (int64_t x = 0, n = row != forces || factor != 1 ? triples->space.size[0] : 0; x < n; x++)
        row[x] = factor * forces[x];
    vh_triples_fix(triples, component, row, y, z);
    vh_space_write(&triples->space, row, y, z, out);
}

double vh_mesh_apply(const vh_mesh *mesh, real *u, const double strain[6], real factor, real *out)
{
    sweep_mesh(mesh, u, strain, &(target){factor, out});
    return vh_layout_total(&mesh->triples.layout);
}
