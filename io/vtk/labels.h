/* A grid's labels as the first array of an image: what grid files and field files share. */
#ifndef VOXHOM_IO_VTK_LABELS_H
#define VOXHOM_IO_VTK_LABELS_H

#include "io/vtk/image_writer.h"

/* The narrower of VOXHOM_UINT8 and VOXHOM_UINT16 that holds the labels of the grid's slab. */
voxhom_type vh_label_type(const voxhom_grid *grid);

voxhom_status vh_add_labels(vh_image_writer *image, const voxhom_grid *grid, voxhom_type type,
                            voxhom_error *error);

#endif
