/* The numerical kernels, as the rest of the library sees them. The sources in engine/ are compiled
 * once for each precision and instruction set, and each such variant is one vh_engine. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_H

#include "libcore/engine/krylov/monitor.h"
#include "libcore/grid/medium.h"

/* How to solve, with nothing left to choose. */
typedef struct {
    voxhom_scheme scheme;
    voxhom_method method;
    voxhom_preconditioner preconditioner;
    bool double_precision;
    double reference[3]; /* the diagonal of the homogeneous medium that the FFT inverts */
    double lambda;       /* times that: the reference medium of the comparison methods */
} vh_plan;

/* Sums over all voxels for one solution, in the medium's scaled units. */
typedef struct {
    double energy[3]; /* e . L e', with e' of each earlier solution, and then its own */
    double current[3];
    double roundoff; /* see vh_monitor_verify */
} vh_sums;

/* One discretised medium, with up to three solutions, numbered in the order of their loads. */
typedef struct vh_system vh_system;

/* All but `slice` and `destroy` are collective, and fail on every rank when one is out of memory.
 */
typedef struct {
    double epsilon;
    vh_system *(*create)(const vh_medium *medium, const vh_plan *plan);
    void (*destroy)(vh_system *system);

    /* Adds a solution, the uniform field e0. The next two act on the latest. */
    bool (*add_load)(vh_system *system, const double e0[3]);

    /* Improves the solution until the monitor has a reason to stop. */
    void (*iterate)(vh_system *system, vh_monitor *monitor);
    bool (*measure)(vh_system *system, vh_sums *sums);

    /* Frees all that `slice` does not need. */
    void (*retire)(vh_system *system);

    /* For each voxel of the slab's plane z, four numbers: e, and the fluctuation u with
     * e = e0 + grad u. Those of insulators mean nothing. `scratch` has slice_bytes. */
    int64_t (*slice_bytes)(const vh_system *system);
    void (*slice)(const vh_system *system, int solution, int64_t z, double (*values)[4],
                  void *scratch);
} vh_engine;

/* The variant for this processor, capped by VOXHOM_SIMD (portable, avx2 or avx512). */
const vh_engine *vh_engine_for(bool double_precision);

#endif
