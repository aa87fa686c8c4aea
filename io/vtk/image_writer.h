/* VTK XML ImageData with cell arrays, written as a stream: one array after another, each in pieces
 * of any length. */
#ifndef VOXHOM_IO_VTK_IMAGE_WRITER_H
#define VOXHOM_IO_VTK_IMAGE_WRITER_H

#include "io/vtk/grid_file.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    char name[32];    /* plain letters */
    voxhom_type type; /* VOXHOM_UINT8, VOXHOM_UINT16, VOXHOM_FLOAT32 or VOXHOM_FLOAT64 */
    int components;
} vh_cell_array;

/* An entry of the field data: any text, or else numbers. A list ends with {0}. The numbers form one
 * component, as VTK cannot read back the range that it writes for tuples with NaN. */
typedef struct {
    const char *name, *text;
    const double *values;
    int count;
} vh_field_datum;

typedef struct {
    const vh_grid_header *header; /* gives the field data that every file has, too */
    vh_slab slab;                 /* the slices in this file */
    const vh_cell_array *arrays;  /* the labels first: each of their slices gets a checksum */
    int array_count;
    const char *scalars, *vectors; /* the active arrays, or NULL */
    const vh_field_datum *data;    /* or NULL */
    bool has_many_labels;          /* more than VOXHOM_MAX_PHASES */
} vh_image_layout;

typedef struct vh_image_writer vh_image_writer;

voxhom_status vh_image_writer_open(vh_output *output, const vh_image_layout *layout,
                                   vh_image_writer **writer, voxhom_error *error);

/* The last byte of the last array completes the file. */
voxhom_status vh_image_writer_add(vh_image_writer *writer, const void *values, size_t bytes,
                                  voxhom_error *error);
/* For labels that prove to be more than VOXHOM_MAX_PHASES while they are written. */
void vh_image_writer_raise_version(vh_image_writer *writer);
void vh_image_writer_close(vh_image_writer *writer);

/* The .pvti that joins the slabs of so many ranks. `pieces` are paths from the index's folder. */
voxhom_status vh_write_image_index(vh_output *output, const vh_image_layout *layout,
                                   const char *const *pieces, int ranks, voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
