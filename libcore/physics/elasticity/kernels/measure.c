#include "libcore/physics/elasticity/kernels/measure.h"
typedef double scalar;
#define IS_MEASURING true

#include "libcore/physics/elasticity/kernels/sweep.h"

typedef struct {
    const vh_deformation *solutions;
    int count;
} earlier;

/* The work that the forces do on the earlier solutions. */
static void take_row(const sweep *s, int64_t y, int64_t z, bool is_first, scalar *forces)
{
    const earlier *others = s->context;
    const vh_triples *triples = &s->mesh->triples;
    const vh_stored stored = vh_space_row(&triples->space, y, z);
    (void)is_first;
    for (int c = 0; c < 3; c++, forces += triples->space.pitch) {
        for (int i = 0; i < others->count; i++) {
            const real *u = others->solutions[i].u + vh_component(triples, c, z);
            double work[VH_BRICK] = {0};
            VH_EACH_STORED(&triples->space, stored, work[lane] += forces[x] * u[at]);
            for (int lane = 0; lane < VH_BRICK; lane++)
                triples->layout.partial[z][VH_OWN_SUMS + i] += work[lane];
        }
        VH_EACH_STORED(&triples->space, stored, forces[x] = 0);
    }
}

void vh_mesh_measure(const vh_mesh *mesh, const vh_deformation *solutions, int count, vh_sums *sums)
{
    const vh_deformation *last = &solutions[count - 1];
    sweep_mesh(mesh, last->u, last->strain, &(earlier){solutions, count - 1});
    double all[VH_MOST_SUMS];
    vh_layout_sum(&mesh->triples.layout, VH_OWN_SUMS + count - 1, all);
    for (int i = 0; i < count - 1; i++) {
        sums->energy[i] = all[VH_OWN_SUMS + i];
        for (int k = 0; k < 6; k++)
            sums->energy[i] += solutions[i].strain[k] * all[VH_STRESS + k];
    }
    sums->energy[count - 1] = all[VH_OWN_ENERGY];
    memcpy(sums->response, all + VH_STRESS, 6 * sizeof *all);
    sums->roundoff = all[VH_ROUNDOFF];
    sums->coupling = all[VH_THERMAL];
}

static void add_component(const vh_space *space, const real *const rows[4], int c, vh_band band,
                          double (*states)[9])
{
    const double *h = space->medium->spacing;
    const double per_x = 0.25 / h[0], per_y = 0.25 / h[1], per_z = 0.25 / h[2];
    for (int64_t x = band.first; x < band.end; x++) {
        const int64_t next = x + 1 < space->size[0] ? x + 1 : 0;
        double sum[4], rise = 0;
        for (int i = 0; i < 4; i++) {
            sum[i] = (double)rows[i][next] + rows[i][x];
            rise += (double)rows[i][next] - rows[i][x];
        }
        states[x][vh_voigt(c, 0)] += per_x * rise;
        states[x][vh_voigt(c, 1)] += per_y * ((sum[1] - sum[0]) + (sum[3] - sum[2]));
        states[x][vh_voigt(c, 2)] += per_z * ((sum[2] - sum[0]) + (sum[3] - sum[1]));
        states[x][6 + c] = (sum[0] + sum[1] + sum[2] + sum[3]) / 8;
    }
}

void vh_mesh_slice(const vh_mesh *mesh, const vh_deformation *solution, vh_band band,
                   double (*states)[9], real *scratch)
{
    const vh_space *space = &mesh->triples.space;
    const int64_t z = band.z, end = band.rows.first + band.rows.count;
    for (int64_t y = band.rows.first; y < end; y++, states += space->medium->size[0]) {
        for (int64_t x = band.first; x < band.end; x++)
            memcpy(states[x], solution->strain, sizeof solution->strain);
        for (int c = 0; c < 3; c++) {
            const real *rows[4];
            for (int i = 0; i < 4; i++)
                rows[i] = vh_space_read(
                    space, solution->u + vh_component(&mesh->triples, c, z + i / 2),
                    (y + i % 2) % space->size[1], z + i / 2, scratch + i * space->pitch);
            add_component(space, rows, c, band, states);
        }
    }
}
