/* Finding the clusters that despeckle.h relabels. */
#ifndef VOXHOM_FILTERS_SPECKS_H
#define VOXHOM_FILTERS_SPECKS_H

#include <voxhom/filters.h>

/* Speck after speck: the number of its voxels, then their indices in the grid. */
typedef struct {
    int64_t *items;
    int64_t count, capacity;
} vh_speck_list;

/* Fills one zeroed list a thread. Their items are the caller's to free, after a failure too. */
voxhom_status vh_find_specks(const voxhom_grid *grid, const voxhom_filter_options *options,
                             vh_speck_list *lists, voxhom_error *error);

/* Lists the voxels that share a face with this one, those before it first; returns how many. */
static inline int vh_face_neighbours(const int64_t size[3], int64_t voxel, int64_t neighbours[6])
{
    const int64_t row = voxel / size[0], step[3] = {1, size[0], size[0] * size[1]};
    const int64_t place[3] = {voxel % size[0], row % size[1], row / size[1]};
    int count = 0;
    for (int axis = 2; axis >= 0; axis--)
        if (place[axis] > 0)
            neighbours[count++] = voxel - step[axis];
    for (int axis = 0; axis < 3; axis++)
        if (place[axis] + 1 < size[axis])
            neighbours[count++] = voxel + step[axis];
    return count;
}

#endif
