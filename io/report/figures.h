/* The report's data that needs the voxels. The fields' pictures are taken load by load, so that a
 * run need not keep its fields for them. */
#ifndef VOXHOM_IO_REPORT_FIGURES_H
#define VOXHOM_IO_REPORT_FIGURES_H

#include "io/phase_groups.h"
#include "io/picture/preview.h"

#include <voxhom/voxhom.h>

#include <jansson.h>

/* Empty when zeroed. */
typedef struct {
    json_t *fields;
    bool failed; /* for lack of memory */
} vh_figures;

/* While the load's fields can be read. */
void vh_figures_take_load(vh_figures *figures, const voxhom_solver *solver, int load);

/* Adds `profiles` and `slices` to the object; false when memory is, or was, short. `grey` may be
 * NULL. */
bool vh_add_figures(json_t *data, const vh_figures *figures, const voxhom_solver *solver,
                    const vh_phase_groups *groups, const vh_sections *grey);

void vh_figures_release(vh_figures *figures);

#endif
