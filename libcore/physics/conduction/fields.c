/* The local fields. A voxel's state is e, and the fluctuation u with e = e0 + grad u. */
#include "libcore/base/symmetric.h"
#include "libcore/physics/conduction/conductors.h"
#include "libcore/physics/conduction/results.h"

#include <math.h>

static const vh_field_kind kinds[] = {
    [VOXHOM_FIELD_E] = {"e", "Field |e|", .components = 3},
    [VOXHOM_FIELD_J] = {"j", "Flux |j|", 3, .is_main_vector = true},
    [VOXHOM_FIELD_POTENTIAL] = {"potential", NULL, 1, NAN, .is_potential = true},
};

static void conduct(const vh_stretch *at, int material, int64_t x, const double e[3], double j[3])
{
    const vh_conductors *conductors = at->job->model;
    vh_symmetric_times(conductors->k[material], e, j);
    if (!conductors->excess || conductors->excess[material] == 0)
        return;
    double d[3];
    vh_unit_vector_of(at->medium->directions[vh_medium_offset(at->medium, at->y, at->z) + x], d);
    for (int axis = 0; axis < 3; axis++)
        j[axis] +=
            conductors->excess[material] * (d[0] * e[0] + d[1] * e[1] + d[2] * e[2]) * d[axis];
}

static void evaluate(const vh_stretch *at, int kind, double *states)
{
    const vh_medium *medium = at->medium;
    const vh_conductors *conductors = at->job->model;
    const double *e0 = at->load, *h = medium->spacing;
    double(*values)[4] = (double(*)[4])states;
    if (kind == VOXHOM_FIELD_POTENTIAL) {
        const double across = e0[1] * h[1] * ((double)at->y + 0.5) +
                              e0[2] * h[2] * ((double)(medium->slab.first + at->z) + 0.5);
        for (int32_t x = at->run.start; x < at->run.end; x++)
            values[x][0] = -(values[x][3] + e0[0] * h[0] * (x + 0.5) + across) *
                           medium->length_unit * at->length;
        return;
    }
    const vh_row voxels = vh_medium_materials(medium, at->y, at->z);
    const double factor = at->length * (kind == VOXHOM_FIELD_J ? conductors->scale : 1);
    for (int32_t x = at->run.start; x < at->run.end; x++) {
        double vector[3] = {values[x][0], values[x][1], values[x][2]};
        if (kind == VOXHOM_FIELD_J)
            conduct(at, vh_material_at(voxels, x), x, values[x], vector);
        for (int axis = 0; axis < 3; axis++)
            values[x][axis] = factor * vector[axis];
    }
}

static void magnitudes(const vh_job *job, int kind, double range[2])
{
    static const double unit[3] = {1, 1, 1};
    range[0] = range[1] = 1;
    if (kind == VOXHOM_FIELD_POTENTIAL) {
        range[0] = vh_shortest_edge(job->sample->grid);
        range[1] = vh_longest_edge(job->sample->grid);
    } else if (kind == VOXHOM_FIELD_J) {
        vh_conductors_range(job->model, unit, 1, &range[0], &range[1]);
        range[0] *= job->scale;
        range[1] *= job->scale;
    }
}

const vh_field_set vh_conduction_fields = {.count = sizeof kinds / sizeof *kinds,
                                           .kinds = kinds,
                                           .state_length = 4,
                                           .potentials = 1,
                                           .evaluate = evaluate,
                                           .magnitudes = magnitudes};
