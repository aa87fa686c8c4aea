/* The inside of voxhom_grid, and grids that are one rank's slab of a larger one. */
#ifndef VOXHOM_LIBCORE_GRID_GRID_H
#define VOXHOM_LIBCORE_GRID_GRID_H

#include "libcore/base/arena.h"
#include "libcore/grid/direction.h"
#include "libcore/parallel/comm.h"

#include <voxhom/voxhom.h>

#include <math.h>

#ifdef __cplusplus
extern "C" {
#endif

struct voxhom_grid {
    int64_t size[3]; /* of the whole grid */
    double voxel_size[3];
    const vh_comm *comm;
    bool owns_comm;
    vh_slab slab; /* the slices held here */
    bool *is_set; /* a slice of the slab */

    /* A voxel's code, in two bytes that are kept apart: so the second can be added while other
     * threads set slices. It is NULL as long as the codes are below 256. */
    uint8_t *codes, *high_codes;
    int code_count;
    uint16_t *label;   /* by code */
    int64_t *voxels;   /* by code, in the slab; 0 marks a code that is free again */
    uint16_t *code_of; /* by label; it means nothing for one that is absent */

    double metres;       /* the unit of the voxel size, or 0 */
    double *grey_values; /* by label; NULL where the labels are the values */
    int grey_count;
    vh_direction *directions; /* of the slab's voxels, or NULL */
    vh_arena arena;
};

static inline double vh_shortest_edge(const voxhom_grid *grid)
{
    return fmin(grid->voxel_size[0], fmin(grid->voxel_size[1], grid->voxel_size[2]));
}

static inline double vh_longest_edge(const voxhom_grid *grid)
{
    return fmax(grid->voxel_size[0], fmax(grid->voxel_size[1], grid->voxel_size[2]));
}

static inline int vh_code_at(const voxhom_grid *grid, int64_t voxel)
{
    return grid->codes[voxel] | (grid->high_codes ? grid->high_codes[voxel] << 8 : 0);
}

/* -1 where the slab has no such voxel. */
static inline int vh_code_of(const voxhom_grid *grid, int label)
{
    const int code = grid->code_of[label];
    return grid->label[code] == label && grid->voxels[code] > 0 ? code : -1;
}

/* Looks up the codes of `count` voxels of the slab. */
void vh_grid_look_up(const voxhom_grid *grid, int64_t first, int64_t count, const uint16_t *of_code,
                     uint16_t *out);

/* As voxhom_grid_create, holding the slices that vh_slab_of gives this rank; not collective. Slices
 * keep their z in the whole grid, here and in voxhom_solver_field, and the census counts the slab.
 * Creating and running a solver on such a grid is collective: all ranks get the same status,
 * message and result, but for `seconds` and `memory_estimate`. So is voxhom_grid_extract, whose
 * part is NULL on the ranks that get none of its slices. */
voxhom_status vh_grid_create_slab(const int64_t size[3], const double voxel_size[3],
                                  const vh_comm *comm, voxhom_grid **grid, voxhom_error *error);

/* Allocates the directions, unless they are there; false when memory is short. */
bool vh_grid_add_directions(voxhom_grid *grid);

/* Fails unless the slab holds these slices. */
voxhom_status vh_grid_check_slices(const voxhom_grid *grid, int64_t first, int64_t count,
                                   voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
