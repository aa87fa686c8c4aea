/* What every physics asks of loads and plans. */
#ifndef VOXHOM_LIBCORE_PHYSICS_LOADS_H
#define VOXHOM_LIBCORE_PHYSICS_LOADS_H

#include "libcore/physics/kernels.h"

double vh_length_of(const double *load, int components);

/* The one component that is not 0, or -1. */
int vh_axis_of(const double *load, int components);

/* The boundary conditions of a mean gradient; see vh_physics. */
int vh_gradient_boundaries(const voxhom_options *options, const double *load, vh_bc bc[3]);

/* Threads share out planes, so a single slice is solved with its y and z swapped where the model
 * allows. That moves no voxel in memory. */
bool vh_is_turned(const vh_job *job);

/* Swaps y and z in a vector, or in a symmetric tensor; leaves a number alone. */
static inline void vh_turn(double *values, int components)
{
    for (int y = 1; y < components; y += 3) {
        const double kept = values[y];
        values[y] = values[y + 1];
        values[y + 1] = kept;
    }
}

double vh_plane_voxels(const vh_job *job);
double vh_slab_voxels(const vh_job *job);

/* Bytes on this rank at the peak of a run, and those still held after it for the fields. The
 * physics' own are `solution` for each group of loads, and `work` while one is solved. */
double vh_peak_bytes(const vh_job *job, double solution, double work);
double vh_kept_bytes(const vh_job *job, double solution);

typedef double (*vh_bytes_for)(const vh_job *job, const vh_plan *plan);

/* The FFT where only that fits into the memory. Collective. */
voxhom_preconditioner vh_multigrid_if_it_fits(const vh_job *job, vh_plan plan,
                                              vh_bytes_for solution, vh_bytes_for work);

/* Single precision is tried only where it is likely to do; the run finds out if it does not. */
bool vh_needs_double(const vh_job *job, double contrast);

static inline double vh_real_bytes(const vh_plan *plan)
{
    return plan->double_precision ? sizeof(double) : sizeof(float);
}

/* Corners reach one point further into the empty space than voxels, and past sealed faces. */
vh_occupancy vh_corner_occupancy(const vh_job *job);

#endif
