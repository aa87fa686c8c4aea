/* The report's data that needs the voxels. */
#ifndef VOXHOM_IO_REPORT_FIGURES_H
#define VOXHOM_IO_REPORT_FIGURES_H

#include "io/report/report.h"

/* Adds `profiles` and `slices` to the object. VOXHOM_NO_MEMORY comes without a message. */
voxhom_status vh_add_figures(json_t *data, const vh_report *report, voxhom_error *error);

#endif
