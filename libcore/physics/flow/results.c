/* The permeability, and the numbers that go with it. */
#include "libcore/physics/flow/results.h"
#include "libcore/physics/flow/pores.h"

#include <math.h>

#define DARCY 9.869233e-13 /* m^2 */

static void list_in_unit(const vh_findings *findings, vh_quantities *all, const char *name,
                         const char *title, double factor)
{
    double tensor[3][3];
    for (int i = 0; i < 9; i++)
        tensor[i / 3][i % 3] = findings->matrix[i / 3][i % 3] * (factor > 0 ? factor : NAN);
    vh_null_if_unknown(
        vh_add_matrix(all, name, title, 3, vh_axis_names, (const double *)tensor, 3));
}

void vh_flow_describe(const vh_job *job, const vh_findings *findings, vh_quantities *all,
                      voxhom_result *result, double range[2][VH_MOST_LOADS])
{
    const vh_pores *pores = job->model;
    const double *tensor = (const double *)findings->matrix,
                 area = job->units.metres * job->units.metres;
    vh_add_matrix(all, "permeability", "Permeability k", 3, vh_axis_names, tensor, VH_MOST_LOADS)
        ->length_power = 2;
    list_in_unit(findings, all, "permeability_m2", "Permeability (m^2)", area);
    list_in_unit(findings, all, "permeability_darcy", "Permeability (darcy)", area / DARCY);
    vh_add_principal(all, tensor, VH_MOST_LOADS, result->principal_values, result->principal_axes)
        ->length_power = 2;

    double tortuosity[3];
    for (int axis = 0; axis < 3; axis++) {
        const double k = findings->matrix[axis][axis];
        tortuosity[axis] = k == 0 ? INFINITY : findings->coupling[axis] / findings->responses[axis];
        result->connected_fraction[axis] = findings->connected[axis];
        range[0][axis] = 0;
    }
    result->porosity = pores->porosity;
    vh_add_list(all, "hydraulic_tortuosity", "Hydraulic tortuosity", 3, vh_axis_names, tortuosity);
    vh_add_list(all, "connected_fraction", "Connected porosity", 3, vh_axis_names,
                findings->connected);
    vh_add_number(all, "porosity", "Total porosity", pores->porosity);
    vh_add_number(all, "specific_surface", "Specific surface", findings->surface)->length_power =
        -1;
}
