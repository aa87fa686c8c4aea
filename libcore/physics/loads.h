/* What every physics asks of loads and plans. */
#ifndef VOXHOM_LIBCORE_PHYSICS_LOADS_H
#define VOXHOM_LIBCORE_PHYSICS_LOADS_H

#include "libcore/physics/kernels.h"

double vh_length_of(const double *load, int components);

/* The one component that is not 0, or -1. */
int vh_axis_of(const double *load, int components);

/* The boundary conditions of a mean gradient; see vh_physics. */
int vh_gradient_boundaries(const voxhom_options *options, const double *load, vh_bc bc[3]);

double vh_plane_voxels(const vh_job *job);
double vh_slab_voxels(const vh_job *job);

/* Bytes on this rank at the peak of a run, and those still held after it for the fields. The
 * physics' own are `solution` for each group of loads, and `work` while one is solved. */
double vh_peak_bytes(const vh_job *job, double solution, double work);
double vh_kept_bytes(const vh_job *job, double solution);

#endif
