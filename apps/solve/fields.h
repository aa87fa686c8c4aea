/* Where --vtk puts the fields: one .vti, or a .pvti with a piece from each rank beside it. */
#ifndef VOXHOM_APPS_SOLVE_FIELDS_H
#define VOXHOM_APPS_SOLVE_FIELDS_H

#include "apps/solve/solve.h"

/* The frame owns the outputs. */
typedef struct {
    vh_output *image; /* this rank's; NULL without --vtk */
    vh_output *index; /* on the first rank, if there are pieces */
} vh_fields_outputs;

/* `path` may be NULL. A name that ends in .pvti gives pieces, and so does `in_pieces`. */
voxhom_status vh_fields_open(vh_cli *cli, const char *path, bool in_pieces, int rank,
                             vh_fields_outputs *outputs);

/* Collective. Nothing is committed unless every rank has written its piece. */
voxhom_status vh_fields_write(const vh_solve_job *job, const vh_fields_outputs *outputs);

#endif
