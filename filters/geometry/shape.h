/* Test geometries: label 1 in a matrix of label 0, all periodic, drawn slice by slice. */
#ifndef VOXHOM_FILTERS_GEOMETRY_SHAPE_H
#define VOXHOM_FILTERS_GEOMETRY_SHAPE_H

#include <voxhom/filters.h>

typedef enum {
    VH_SHAPE_SPHERE,       /* in the middle; a disc in a single slice */
    VH_SHAPE_CYLINDER,     /* in the middle, along the axis */
    VH_SHAPE_LAYERS,       /* label 1, then label 0, across the axis */
    VH_SHAPE_SQUARE,       /* a bar in the middle, along the axis */
    VH_SHAPE_CHECKERBOARD, /* two by two bars along the axis; the fraction is a half */
    VH_SHAPE_SPHERES,      /* at random places, free to overlap */
    VH_SHAPE_FIBRES        /* likewise, in random directions, with round ends */
} vh_shape_kind;

typedef struct {
    vh_shape_kind kind;
    int64_t size[3];
    double fraction;       /* of label 1, as nearly as whole voxels and whole bodies allow */
    int axis;              /* 0, 1 or 2 */
    double radius, length; /* of the random bodies, in voxels; 0 for one that suits the size */
    uint32_t seed;
} vh_shape_options;

typedef struct vh_shape vh_shape;

voxhom_status vh_shape_create(const vh_shape_options *options, vh_shape **shape,
                              voxhom_error *error);
void vh_shape_destroy(vh_shape *shape);

/* Its labels as VOXHOM_UINT8, for as long as the shape lives. */
voxhom_source vh_shape_source(vh_shape *shape);

#endif
