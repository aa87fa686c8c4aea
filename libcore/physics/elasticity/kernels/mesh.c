#include "libcore/physics/elasticity/kernels/mesh.h"
#include "libcore/base/symmetric.h"

#include <string.h>

bool vh_mesh_create(vh_mesh *mesh, vh_arena *arena, vh_arena *work, const vh_medium *medium,
                    bool is_sparse)
{
    const vh_solids *solids = mesh->solids;
    if (!vh_triples_create(&mesh->triples, arena, medium, is_sparse))
        return false;
    for (int i = 0; i < VH_MESH_TABLES; i++)
        vh_table_create(&mesh->tables[i], work, solids->map.count, false);
    mesh->scratch =
        vh_scratch_create(work, mesh->triples.layout.threads,
                          VH_MESH_ROWS * mesh->triples.space.pitch * (int64_t)sizeof(double));
    if (!vh_arena_agreed(work, medium->comm))
        return false;
    for (int m = 0; m < solids->map.count; m++) {
        const vh_solid *solid = &solids->of[m];
        for (int i = 0; i < 36; i++)
            vh_table_set(&mesh->tables[vh_triangle_index(i / 6, i % 6)], 0, m,
                         solid->stiffness.of[i / 6][i % 6] / 16);
        if (solids->are_isotropic) {
            vh_table_set(&mesh->tables[0], 0, m, solid->stiffness.of[0][1] / 16);
            vh_table_set(&mesh->tables[1], 0, m, solid->stiffness.of[3][3] / 16);
        }
        for (int i = 0; i < 3; i++)
            vh_table_set(&mesh->tables[21 + i], 0, m, solid->expansion[i]);
    }
    return true;
}

/* The integral of corner a's derivative along i times corner b's along j, over a voxel of volume
 * 1. */
static double integral(const double h[3], int a, int i, int b, int j)
{
    double product = ((a >> i & 1) == (b >> j & 1) ? 1 : -1) / (h[i] * h[j]);
    for (int axis = 0; axis < 3; axis++)
        if (axis != i && axis != j)
            product *= (a >> axis & 1) == (b >> axis & 1) ? 1.0 / 3 : 1.0 / 6;
    return i == j ? product : product / 4;
}

void vh_mesh_element(const void *mesh, int material, double matrix[24][24])
{
    const vh_mesh *own = mesh;
    const vh_voigt_matrix *stiffness = &own->solids->of[material].stiffness;
    memset(matrix, 0, 24 * sizeof *matrix);
    for (int pair = 0; pair < 64; pair++)
        for (int axes = 0; axes < 9; axes++) {
            const int a = pair / 8, b = pair % 8, i = axes / 3, j = axes % 3;
            const double weight = integral(own->triples.space.medium->spacing, a, i, b, j);
            for (int c = 0; c < 3; c++)
                for (int d = 0; d < 3; d++)
                    matrix[3 * a + c][3 * b + d] +=
                        weight * stiffness->of[vh_voigt(c, i)][vh_voigt(d, j)];
        }
}
