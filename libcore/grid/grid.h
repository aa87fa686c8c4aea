/* The inside of voxhom_grid, and grids that are one rank's slab of a larger one. */
#ifndef VOXHOM_LIBCORE_GRID_GRID_H
#define VOXHOM_LIBCORE_GRID_GRID_H

#include "libcore/base/arena.h"
#include "libcore/parallel/comm.h"

#include <voxhom/voxhom.h>

#ifdef __cplusplus
extern "C" {
#endif

struct voxhom_grid {
    int64_t size[3]; /* of the whole grid */
    double voxel_size[3];
    const vh_comm *comm;
    bool owns_comm;
    vh_slab slab;   /* the slices held here */
    uint8_t *codes; /* a voxel's index into the two tables below */
    bool *is_set;   /* a slice of the slab */
    int code_count;
    uint16_t label[VOXHOM_MAX_PHASES];
    int64_t voxels[VOXHOM_MAX_PHASES]; /* in the slab; 0 marks a code that is free again */
    vh_arena arena;
};

/* As voxhom_grid_create, holding the slices that vh_slab_of gives this rank; not collective. Slices
 * keep their z in the whole grid, here and in voxhom_solver_field, and the census counts the slab.
 * Creating and running a solver on such a grid is collective: all ranks get the same status,
 * message and result, but for `seconds` and `memory_estimate`. So is voxhom_grid_extract, whose
 * part is NULL on the ranks that get none of its slices. */
voxhom_status vh_grid_create_slab(const int64_t size[3], const double voxel_size[3],
                                  const vh_comm *comm, voxhom_grid **grid, voxhom_error *error);

/* Fails unless the slab holds these slices. */
voxhom_status vh_grid_check_slices(const voxhom_grid *grid, int64_t first, int64_t count,
                                   voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
