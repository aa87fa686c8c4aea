#include "libcore/physics/conduction/conductors.h"
#include "libcore/base/symmetric.h"

#include <math.h>
#include <string.h>

static bool same_tensor(const double a[6], const double b[6])
{
    for (int i = 0; i < 6; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

static int material_for(vh_materials *materials, const double k[6])
{
    for (int m = 0; m < materials->count; m++)
        if (same_tensor(materials->k[m], k))
            return m;
    memcpy(materials->k[materials->count], k, sizeof materials->k[0]);
    if (vh_symmetric_is_zero(k))
        materials->insulator = materials->count;
    return materials->count++;
}

void vh_materials_collect(vh_materials *materials, const voxhom_grid *grid,
                          const voxhom_phase_result *phases, int phase_count)
{
    *materials = (vh_materials){.insulator = -1, .scale = 1};
    const double voxels = (double)(grid->size[0] * grid->size[1] * grid->size[2]);
    double largest = 0;
    for (int p = 0; p < phase_count; p++) {
        const int m = material_for(materials, phases[p].conductivity);
        materials->fraction[m] += (double)phases[p].voxels / voxels;
        for (int code = 0; code < grid->code_count; code++)
            if (grid->voxels[code] > 0 && grid->label[code] == phases[p].label)
                materials->of_code[code] = (uint8_t)m;
        for (int axis = 0; axis < 3; axis++)
            largest = fmax(largest, phases[p].conductivity[axis]);
    }
    if (largest > 0)
        materials->scale = ldexp(1, ilogb(largest));
    for (int m = 0; m < materials->count; m++)
        for (int i = 0; i < 6; i++)
            materials->k[m][i] /= materials->scale;
}

bool vh_materials_are_diagonal(const vh_materials *materials)
{
    for (int m = 0; m < materials->count; m++)
        if (!vh_symmetric_is_diagonal(materials->k[m]))
            return false;
    return true;
}

void vh_materials_lower_to_diagonal(vh_materials *materials)
{
    for (int m = 0; m < materials->count; m++) {
        double *k = materials->k[m], least = 0, greatest = 0;
        if (vh_symmetric_is_diagonal(k))
            continue;
        vh_symmetric_range(k, k, &least, &greatest);
        for (int i = 0; i < 6; i++)
            k[i] = i < 3 ? least * k[i] : 0;
    }
}

void vh_materials_range(const vh_materials *materials, const double by[3], double *least,
                        double *greatest)
{
    *least = INFINITY;
    *greatest = 0;
    for (int m = 0; m < materials->count; m++) {
        if (m == materials->insulator)
            continue;
        double low = 0, high = 0;
        vh_symmetric_range(materials->k[m], by, &low, &high);
        *least = fmin(*least, low);
        *greatest = fmax(*greatest, high);
    }
    if (*greatest == 0)
        *least = *greatest = 1;
}

void vh_materials_shape(const vh_materials *materials, double shape[3])
{
    double logarithm[3] = {0}, volume = 0;
    for (int m = 0; m < materials->count; m++) {
        if (m == materials->insulator)
            continue;
        volume += materials->fraction[m];
        for (int axis = 0; axis < 3; axis++)
            logarithm[axis] += materials->fraction[m] * log(materials->k[m][axis]);
    }
    const double top = fmax(logarithm[0], fmax(logarithm[1], logarithm[2]));
    for (int axis = 0; axis < 3; axis++)
        shape[axis] = volume > 0 ? exp((logarithm[axis] - top) / volume) : 1;
}
