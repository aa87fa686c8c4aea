#include "libcore/physics/loads.h"

#include <math.h>

double vh_length_of(const double *load, int components)
{
    double length = 0;
    for (int i = 0; i < components; i++)
        length = hypot(length, load[i]);
    return length;
}

int vh_axis_of(const double *load, int components)
{
    int axis = -1, count = 0;
    for (int i = 0; i < components; i++)
        if (load[i] != 0) {
            axis = i;
            count++;
        }
    return count == 1 ? axis : -1;
}

int vh_gradient_boundaries(const voxhom_options *options, const double *load, vh_bc bc[3])
{
    const bool has_plates = options->boundary == VOXHOM_BC_PLATES;
    const int across = has_plates ? vh_axis_of(load, 3) : -1;
    for (int axis = 0; axis < 3; axis++)
        bc[axis] = axis == across                                        ? VH_PLATES
                   : has_plates && options->sides == VOXHOM_SIDES_SEALED ? VH_SEALED
                                                                         : VH_PERIODIC;
    return across;
}

bool vh_is_turned(const vh_job *job)
{
    return job->sample->grid->size[2] == 1 && job->is_isotropic && !job->has_plane_fields;
}
