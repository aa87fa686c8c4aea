/* A solver's local fields as VTK XML ImageData, streamed a few slices at a time. */
#ifndef VOXHOM_IO_VTK_FIELDS_FILE_H
#define VOXHOM_IO_VTK_FIELDS_FILE_H

#include "io/vtk/grid_file.h"

typedef struct {
    const vh_grid_header *header;
    const voxhom_grid *grid;
    const voxhom_solver *solver; /* has run to the end, with keep_fields */
    const char *settings;        /* text for the field data */
    void (*progress)(double fraction, void *context);
    void *context;
} vh_fields_file;

/* Writes the grid's slab; the caller commits the output. */
voxhom_status vh_write_fields(vh_output *output, const vh_fields_file *fields, voxhom_error *error);

/* The .pvti that joins the ranks' files, named by their paths from its folder. */
voxhom_status vh_write_fields_index(vh_output *output, const vh_fields_file *fields,
                                    const char *const *pieces, voxhom_error *error);

/* The bytes of memory that vh_write_fields takes at most. */
uint64_t vh_fields_memory(const voxhom_grid *grid);

#endif
