/* A scheme, a preconditioner and a method, put together for one medium. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SYSTEM_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SYSTEM_H

#include "libcore/engine/fft/poisson.h"
#include "libcore/physics/conduction/kernels/scheme.h"

struct vh_system {
    vh_plan plan;
    vh_discrete discrete;
    vh_poisson poisson;
    vh_cg cg;
    int solution_count;
    vh_solution solutions[3];
    vh_arena arena, work; /* for as long as the system lives, and until it retires */
};

extern const vh_engine vh_engine_variant VH_PER_VARIANT(vh_engine);

#endif
