#include "libcore/physics/conduction/conductors.h"
#include "libcore/base/symmetric.h"
#include "libcore/parallel/layout.h"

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
            logarithm[axis] += sample->phases[p].fraction * log(conductors->k[material][axis]);
    }
    const double top = fmax(logarithm[0], fmax(logarithm[1], logarithm[2]));
    for (int axis = 0; axis < 3; axis++)
        conductors->shape[axis] = volume > 0 ? exp((logarithm[axis] - top) / volume) : 1;
}

static void weaken(vh_conductors *weaker, const vh_conductors *conductors, double (*k)[6])
{
    *weaker = *conductors;
    weaker->k = k;
    weaker->are_diagonal = true;
    for (int m = 0; m < conductors->map.count; m++) {
        const double *full = conductors->k[m];
        double least = 1, greatest = 1;
        if (!vh_symmetric_is_diagonal(full))
            vh_symmetric_range(full, full, &least, &greatest);
        for (int axis = 0; axis < 3; axis++)
            k[m][axis] = least * full[axis];
    }
}

const vh_conductors *vh_conductors_create(vh_arena *arena, const vh_sample *sample)
{
    vh_conductors *made = VH_NEW(arena, vh_conductors, 2);
    double(*k)[6] = vh_arena_alloc(arena, 2 * (int64_t)sample->phase_count, sizeof *k);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return NULL;
    double largest = 0;
    for (int p = 0; p < sample->phase_count; p++) {
        memcpy(k[p], sample->phases[p].conductivity, sizeof *k);
        largest = fmax(largest, fmax(k[p][0], fmax(k[p][1], k[p][2])));
    }
    *made = (vh_conductors){.scale = largest > 0 ? ldexp(1, ilogb(largest)) : 1,
                            .k = k,
                            .are_diagonal = true,
                            .weaker = made};
    if (!vh_material_map_create(&made->map, arena, sample, *k, 6))
        return NULL;
    for (int m = 0; m < made->map.count; m++) {
        for (int i = 0; i < 6; i++)
            k[m][i] = sample->phases[made->map.phase[m]].conductivity[i] / made->scale;
        made->are_diagonal &= vh_symmetric_is_diagonal(k[m]);
    }
    find_shape(made, sample);
    if (!made->are_diagonal) {
        made->weaker = made + 1;
        weaken(made + 1, made, k + sample->phase_count);
        find_shape(made + 1, sample);
    }
    return made;
}

void vh_conductors_range(const vh_conductors *conductors, const double by[3], double *least,
                         double *greatest)
{
    *least = INFINITY;
    *greatest = 0;
    for (int m = 0; m < conductors->map.count; m++) {
        if (m == conductors->map.empty)
            continue;
        double low = 0, high = 0;
        vh_symmetric_range(conductors->k[m], by, &low, &high);
        *least = fmin(*least, low);
        *greatest = fmax(*greatest, high);
    }
    if (*greatest == 0)
        *least = *greatest = 1;
}
