/* What the plans of all physics share: sizes, memory and precision. */
#ifndef VOXHOM_LIBCORE_PHYSICS_PLANNING_H
#define VOXHOM_LIBCORE_PHYSICS_PLANNING_H

#include "libcore/physics/kernels.h"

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

/* That a solve must gain, for a forecast of its iterations. */
double vh_digits(const vh_job *job);

#endif
