#include "libcore/physics/flow/kernels/stokes.h"
#include "libcore/engine/vector.h"

#include <string.h>

/* The mobilities overstate what a force on one face alone achieves. */
#define DARCY_WEIGHT 1.5

typedef struct {
    const vh_staggered *grid;
    int axis;
    const real *mobility;
} source;

static void viscous_links(const void *context, int64_t y, int64_t z, real *weights)
{
    const source *from = context;
    vh_viscous_links(from->grid, from->axis, y, z, weights);
}

static void darcy_links(const void *context, int64_t y, int64_t z, real *weights)
{
    const source *from = context;
    vh_darcy_links(from->grid, from->mobility, y, z, weights);
}

void vh_stokes_force(const vh_stokes *stokes, const double force[3], real *out)
{
    const vh_space *space = &stokes->grid.space;
    const int64_t length = space->layout.length;
    VH_PARALLEL(space->layout.threads)
    for (int64_t z = 0; z < space->layout.planes; z++) {
        real *row = (real *)vh_scratch_mine(&stokes->grid.scratch) + space->pitch;
        memset(row, 0, (size_t)space->pitch * sizeof *row);
        for (int block = 0; block < 4; block++) {
            const real size = block < 3 ? (real)force[block] : 0;
            real *own = out + block * length;
            memset(own + space->layout.start[z], 0,
                   (size_t)vh_plane_size(&space->layout, z) * sizeof *own);
            for (int64_t y = 0; size != 0 && y < space->size[1]; y++) {
                const vh_stored stored = vh_space_row(space, y, z);
                vh_face_volumes(&stokes->grid, block, y, z, row);
                VH_EACH_STORED(space, stored, own[at] = size * row[x]);
            }
        }
    }
}

/* A face's mobility is its velocity under a unit force with no pressure to hold it back. One cycle
 * finds that well enough; but none may lie below what the walls alone would allow. */
static void find_mobility(const vh_stokes *stokes, int axis, real *force, real *mobility)
{
    const vh_layout *layout = &stokes->grid.space.layout;
    const double *h = stokes->grid.space.medium->spacing;
    const real least = (real)(0.25 / (1 / (h[0] * h[0]) + 1 / (h[1] * h[1]) + 1 / (h[2] * h[2])));
    vh_multigrid_cycle(stokes->cycles[axis], force, mobility);
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++)
        for (int64_t i = layout->start[z], end = layout->start[z + 1]; i < end; i++)
            mobility[i] = force[i] == 0 ? 0 : mobility[i] > least ? mobility[i] : least;
    vh_layout_exchange(layout, mobility, sizeof *mobility);
}

bool vh_stokes_create(vh_stokes *stokes, vh_arena *work, real *const spare[3])
{
    const vh_space *space = &stokes->grid.space;
    const double *h = space->medium->spacing;
    const int64_t length = space->layout.length;
    source from = {&stokes->grid, 0, spare[1]};
    vh_stencil stencil = {space, viscous_links, &from,
                          .strength = {1 / (h[0] * h[0]), 1 / (h[1] * h[1]), 1 / (h[2] * h[2])}};
    stokes->planes =
        vh_scratch_create(work, space->layout.threads,
                          3 * vh_layout_widest(&space->layout, 1) * (int64_t)sizeof(real));
    stokes->couplings = vh_couplings_create(&stokes->grid, work);
    if (!stokes->couplings)
        return false;
    vh_stokes_force(stokes, (const double[]){1, 1, 1}, spare[0]);
    for (; from.axis < 3; from.axis++) {
        stokes->cycles[from.axis] = vh_multigrid_create(work, &stencil);
        if (!stokes->cycles[from.axis])
            return false;
        find_mobility(stokes, from.axis, spare[0] + from.axis * length,
                      spare[1] + from.axis * length);
        vh_multigrid_make_linear(stokes->cycles[from.axis]);
    }
    stencil.links = darcy_links;
    stokes->cycles[3] = vh_multigrid_create(work, &stencil);
    if (stokes->cycles[3])
        vh_multigrid_make_linear(stokes->cycles[3]);
    return stokes->cycles[3] != NULL;
}

double vh_stokes_multiply(void *state, double a, real *in, double b, real *out)
{
    const vh_stokes *stokes = state;
    const vh_layout *layout = &stokes->grid.space.layout;
    for (int block = 0; block < 4; block++)
        vh_layout_exchange(layout, in + block * layout->length, sizeof *in);
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < layout->planes; z++) {
        const int64_t first = layout->start[z], size = vh_plane_size(layout, z);
        real *viscous = vh_scratch_mine(&stokes->planes);
        for (int axis = 0; axis < 3; axis++)
            vh_multigrid_multiply_plane(stokes->cycles[axis], z, in + axis * layout->length,
                                        viscous + axis * size - first);
        vh_couple(&stokes->grid.space, stokes->couplings, z, viscous, (real)a, in, (real)b, out);
        layout->partial[z][0] = 0;
        for (int64_t at = first; at < 4 * layout->length; at += layout->length)
            layout->partial[z][0] += vh_dot_array(in + at, out + at, size);
    }
    return vh_layout_total(layout);
}

/* Over lengths below a pore's the Schur complement is the identity, and above them Darcy's law. */
double vh_stokes_precondition(void *state, real *r, real *z)
{
    const vh_stokes *stokes = state;
    const vh_layout *layout = &stokes->grid.space.layout;
    const int64_t last = 3 * layout->length;
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += vh_multigrid_cycle(stokes->cycles[axis], r + axis * layout->length,
                                  z + axis * layout->length);
    vh_multigrid_cycle(stokes->cycles[3], r + last, z + last);
    vh_combine(layout, 1, r + last, DARCY_WEIGHT, z + last);
    return sum + vh_dot(layout, r + last, z + last);
}
