/* The local fields. A voxel's state is its strain, and the displacement's fluctuation. */
#include "libcore/base/symmetric.h"
#include "libcore/physics/elasticity/results.h"
#include "libcore/physics/elasticity/solids.h"

#include <math.h>
#include <string.h>

enum {
    STRAIN,
    STRESS,
    VON_MISES,
    DISPLACEMENT,
    STATE = 9
};

static const vh_field_kind kinds[] = {
    [STRAIN] = {"strain", NULL, 6, .shear_factor = 2},
    [STRESS] = {"stress", NULL, 6, .shear_factor = 1},
    [VON_MISES] = {"von_mises", "Von Mises stress", .components = 1},
    [DISPLACEMENT] = {"displacement", NULL, 3, NAN, .is_main_vector = true, .is_potential = true},
};

static double von_mises(const double s[6])
{
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += (s[i] - s[(i + 1) % 3]) * (s[i] - s[(i + 1) % 3]) / 2 + 3 * s[3 + i] * s[3 + i];
    return sqrt(sum);
}

static void displace(const vh_stretch *at, double (*states)[STATE])
{
    const vh_medium *medium = at->medium;
    const double *h = medium->spacing, y = h[1] * ((double)at->y + 0.5),
                 z = h[2] * ((double)(medium->slab.first + at->z) + 0.5);
    for (int c = 0; c < 3; c++) {
        double slope[3];
        for (int axis = 0; axis < 3; axis++)
            slope[axis] = at->load[vh_voigt(c, axis)] * (c == axis ? 1 : 0.5);
        for (int32_t x = at->run.start; x < at->run.end; x++)
            states[x][c] =
                (states[x][6 + c] + slope[0] * h[0] * (x + 0.5) + slope[1] * y + slope[2] * z) *
                medium->length_unit * at->length;
    }
}

static void evaluate(const vh_stretch *at, int kind, double *all_states)
{
    const vh_solids *solids = at->job->model;
    double(*states)[STATE] = (double(*)[STATE])all_states;
    if (kind == DISPLACEMENT) {
        displace(at, states);
        return;
    }
    const vh_row voxels = vh_medium_materials(at->medium, at->y, at->z);
    const double factor = at->length * (kind == STRAIN ? 1 : solids->scale);
    for (int32_t x = at->run.start; x < at->run.end; x++) {
        const vh_voigt_matrix *stiffness = &solids->of[vh_material_at(voxels, x)].stiffness;
        double stress[6] = {0};
        for (int j = 0; j < 6 && kind != STRAIN; j++)
            for (int i = 0; i < 6; i++)
                stress[i] += stiffness->of[j][i] * states[x][j];
        if (kind == VON_MISES)
            states[x][0] = factor * von_mises(stress);
        for (int i = 0; i < 6 && kind != VON_MISES; i++)
            states[x][i] = factor * (kind == STRAIN ? states[x][i] : stress[i]);
    }
}

static void magnitudes(const vh_job *job, int kind, double range[2])
{
    const vh_solids *solids = job->model;
    range[0] = range[1] = 1;
    if (kind == DISPLACEMENT) {
        range[0] = vh_shortest_edge(job->sample->grid);
        range[1] = vh_longest_edge(job->sample->grid);
    } else if (kind != STRAIN) {
        range[0] = solids->least * job->scale;
        range[1] = solids->greatest * job->scale;
    }
}

const vh_field_set vh_elasticity_fields = {.count = sizeof kinds / sizeof *kinds,
                                           .kinds = kinds,
                                           .state_length = STATE,
                                           .potentials = 3,
                                           .evaluate = evaluate,
                                           .magnitudes = magnitudes};
