/* Bounds on the stiffness from the phases' fractions alone, in the user's unit. */
#ifndef VOXHOM_LIBCORE_PHYSICS_ELASTICITY_BOUNDS_H
#define VOXHOM_LIBCORE_PHYSICS_ELASTICITY_BOUNDS_H

#include "libcore/physics/elasticity/moduli.h"
#include "libcore/physics/kernels.h"

/* Reuss's and Voigt's, on what each unit load gives. See vh_findings for `straight`. */
void vh_reuss_and_voigt(const vh_job *job, double straight, double lower[6], double upper[6]);

/* For an isotropic medium. NaN unless the phases are isotropic. */
void vh_elasticity_hashin_shtrikman(const vh_job *job, vh_isotropic *lower, vh_isotropic *upper);

#endif
