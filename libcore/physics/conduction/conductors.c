#include "libcore/physics/conduction/conductors.h"
#include "libcore/base/status.h"
#include "libcore/base/symmetric.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/conduction/materials.h"

#include <math.h>
#include <string.h>

/* Summed by label, since the order of the materials may depend on the threads that read a file. */
static void find_shape(vh_conductors *conductors, const vh_sample *sample)
{
    double logarithm[3] = {0}, volume = 0;
    for (int p = 0; p < sample->phase_count; p++) {
        const int material = conductors->map.of_phase[p];
        if (material == conductors->map.empty)
            continue;
        volume += sample->phases[p].fraction;
        for (int axis = 0; axis < 3; axis++)
            logarithm[axis] +=
                sample->phases[p].fraction *
                log(conductors->k[material][axis] +
                    (conductors->excess
                         ? conductors->excess[material] * conductors->orientation.of_phase[p][axis]
                         : 0));
    }
    const double top = fmax(logarithm[0], fmax(logarithm[1], logarithm[2]));
    for (int axis = 0; axis < 3; axis++)
        conductors->shape[axis] = volume > 0 ? exp((logarithm[axis] - top) / volume) : 1;
}

static void weaken(vh_conductors *weaker, const vh_conductors *conductors, double (*k)[6])
{
    *weaker = *conductors;
    weaker->k = k;
    weaker->excess = NULL;
    weaker->are_diagonal = true;
    for (int m = 0; m < conductors->map.count; m++) {
        const double *full = conductors->k[m];
        double least = 1, greatest = 1;
        if (!vh_symmetric_is_diagonal(full))
            vh_symmetric_range(full, full, &least, &greatest);
        for (int axis = 0; axis < 3; axis++)
            k[m][axis] =
                least * full[axis] + (conductors->excess ? fmin(conductors->excess[m], 0) : 0);
    }
}

/* What tells materials apart, after the six conductivities. */
enum {
    EXCESS = 6,
    BODY,
    POROSITY,
    CONSTANTS
};

static void list_constants(const vh_conductors *conductors, const vh_sample *sample,
                           double (*constants)[CONSTANTS])
{
    for (int p = 0; p < sample->phase_count; p++) {
        const voxhom_phase_result *phase = &sample->phases[p];
        if (vh_symmetric_is_zero(phase->conductivity))
            continue;
        for (int i = 0; i < 6; i++)
            constants[p][i] = phase->conductivity[i] / conductors->scale;
        if (!isnan(phase->fibre[0]))
            constants[p][EXCESS] = (phase->fibre[0] - phase->fibre[1]) / conductors->scale;
        constants[p][BODY] = conductors->bodies.of_phase ? conductors->bodies.of_phase[p] : 0;
        constants[p][POROSITY] = isnan(phase->porosity) ? 0 : phase->porosity;
    }
}

static bool list_materials(vh_conductors *made, vh_arena *arena, const vh_sample *sample,
                           bool has_porosities)
{
    const int room = sample->phase_count + 1;
    vh_arena own = {0};
    double(*constants)[CONSTANTS] = vh_arena_alloc(&own, room, sizeof *constants);
    made->k = vh_arena_alloc(arena, room, sizeof *made->k);
    made->excess = made->orientation.directions ? VH_NEW(arena, double, room) : NULL;
    made->porosity = has_porosities ? VH_NEW(arena, double, room) : NULL;
    uint16_t *body = VH_NEW(arena, uint16_t, room);
    made->bodies.interfaces.body_of_material = body;
    bool has_room = vh_comm_all(sample->grid->comm, constants && !arena->failed);
    if (has_room)
        list_constants(made, sample, constants);
    has_room = has_room && vh_material_map_create(&made->map, arena, sample, *constants, CONSTANTS,
                                                  made->bodies.interfaces.insulate);
    made->are_diagonal = !made->excess;
    for (int m = 0; has_room && m < made->map.count; m++) {
        const double *of = constants[made->map.phase[m] < 0 ? room - 1 : made->map.phase[m]];
        memcpy(made->k[m], of, sizeof *made->k);
        made->are_diagonal &= vh_symmetric_is_diagonal(of);
        body[m] = (uint16_t)of[BODY];
        if (made->excess)
            made->excess[m] = of[EXCESS];
        if (made->porosity)
            made->porosity[m] = of[POROSITY];
    }
    vh_arena_release(&own);
    return has_room;
}

/* The model's unit of length is the voxel's shortest edge. */
static double resistance_factor(const vh_job *job, double scale)
{
    const double edge = vh_shortest_edge(job->sample->grid);
    return scale / edge * (job->units.metres > 0 ? 1 / job->units.metres : job->units.edge);
}

voxhom_status vh_conductors_create(vh_conductors *conductors, vh_arena *arena, const vh_job *job,
                                   const voxhom_materials *materials, voxhom_error *error)
{
    const vh_sample *sample = job->sample;
    double largest = 0;
    bool has_fibres = false;
    for (int p = 0; p < sample->phase_count; p++) {
        const double *k = sample->phases[p].conductivity;
        largest = fmax(fmax(largest, sample->phases[p].fibre[0]), fmax(k[0], fmax(k[1], k[2])));
        has_fibres |= !isnan(sample->phases[p].fibre[0]);
    }
    *conductors =
        (vh_conductors){.scale = largest > 0 ? ldexp(1, ilogb(largest)) : 1, .weaker = conductors};
    vh_free_conductivity(sample, materials, conductors->free_k);
    voxhom_status status = VOXHOM_OK;
    if (vh_rules_have(materials, &vh_interface_rule))
        status = vh_bodies_create(&conductors->bodies, arena, sample, materials,
                                  resistance_factor(job, conductors->scale), error);
    conductors->bodies.interfaces.are_smooth = job->options->interface_area == VOXHOM_AREA_TRUE;
    if (!status && has_fibres)
        status = vh_orientation_create(&conductors->orientation, arena, sample,
                                       job->options->threads, error);
    if (status)
        return status;
    if (!list_materials(conductors, arena, sample, vh_rules_have(materials, &vh_porosity_rule)))
        return VH_OUT_OF_MEMORY(error);
    if (conductors->map.count > VOXHOM_MAX_LABELS)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "interfaces that insulate need one label to be free; merge two");
    find_shape(conductors, sample);
    if (conductors->are_diagonal)
        return VOXHOM_OK;
    vh_conductors *weaker = VH_NEW(arena, vh_conductors, 1);
    double(*k)[6] = vh_arena_alloc(arena, conductors->map.count, sizeof *k);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    conductors->weaker = weaker;
    weaken(weaker, conductors, k);
    find_shape(weaker, sample);
    return VOXHOM_OK;
}

void vh_conductors_range(const vh_conductors *conductors, const double by[3], double cosine,
                         double *least, double *greatest)
{
    const double by_least = fmin(by[0], fmin(by[1], by[2])),
                 by_greatest = fmax(by[0], fmax(by[1], by[2]));
    *least = INFINITY;
    *greatest = 0;
    for (int m = 0; m < conductors->map.count; m++) {
        if (m == conductors->map.empty)
            continue;
        double low = 0, high = 0;
        vh_symmetric_range(conductors->k[m], by, &low, &high);
        const double along = conductors->k[m][0] + (conductors->excess ? conductors->excess[m] : 0);
        const bool is_fibre = along != conductors->k[m][0];
        *least = fmin(*least, is_fibre ? fmin(low, along / by_greatest) : low);
        *greatest = fmax(*greatest, is_fibre ? fmax(high, along / by_least) : high);
    }
    if (*greatest == 0)
        *least = *greatest = 1;
    const vh_bodies *bodies = &conductors->bodies;
    if (bodies->greatest > 0)
        *least = 1 / (1 / *least + by_greatest * bodies->greatest /
                                       (bodies->interfaces.are_smooth ? cosine : 1));
}
