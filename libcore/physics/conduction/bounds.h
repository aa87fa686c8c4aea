/* Bounds on the conductivity from the phases' fractions alone, in the user's unit. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_BOUNDS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_BOUNDS_H

#include "libcore/physics/kernels.h"

/* On each diagonal entry. See vh_findings for `straight`. */
void vh_wiener_bounds(const vh_job *job, double straight, double lower[3], double upper[3]);

/* For an isotropic medium of isotropic phases: the lower bound where k0 is their least
 * conductivity, and the upper where it is their greatest. */
double vh_conduction_hashin_shtrikman(const vh_job *job, double k0);

#endif
