/* A scheme, a preconditioner and a method, put together for one medium. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SYSTEM_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SYSTEM_H

#include "libcore/engine/fft/poisson.h"
#include "libcore/physics/conduction/kernels/scheme.h"

typedef struct {
    voxhom_method method;
    double lambda;
    vh_discrete discrete;
    vh_poisson poisson;
    vh_cg cg;
    int solution_count;
    vh_solution solutions[3];
    vh_system_memory *memory;
} vh_system;

extern const vh_kernels vh_conduction_kernels VH_PER_VARIANT(vh_conduction_kernels);

#endif
