/* What the reading of a grid's header leaves for the reading of its labels. */
#ifndef VOXHOM_IO_VTK_GRID_STATE_H
#define VOXHOM_IO_VTK_GRID_STATE_H

#include "io/vtk/grid_file.h"
#include "io/vtk/image_reader.h"

struct vh_grid_file {
    vh_image *image;
    int index; /* of the labels among the image's arrays */
    const vh_image_array *array;
    bool is_selected;
    vh_grid_header header;
    char note[1024];
    char path[];
};

#endif
