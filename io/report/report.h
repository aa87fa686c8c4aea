/* What people look at: report.html and view.py. The caller commits the outputs. */
#ifndef VOXHOM_IO_REPORT_REPORT_H
#define VOXHOM_IO_REPORT_REPORT_H

#include "io/output.h"
#include "io/report/figures.h"

#include <voxhom/voxhom.h>

#include <jansson.h>

/* All of it is borrowed. */
typedef struct {
    const char *title;   /* the input's name */
    const char *command; /* that repeats the run */
    json_t *result;      /* what result.json holds; it loses its phases */
    const voxhom_solver *solver;
    const vh_phase_groups *groups;
    const vh_figures *figures;

    /* Where the grid was made from a scan; else zeroed. */
    const vh_sections *grey;
    vh_overview overview;
    vh_bars histogram;
    const double *thresholds;
    int threshold_count; /* 0 where the values were the labels, or are kept */
    bool keeps_greys;
} vh_report;

voxhom_status vh_write_report(vh_output *output, const vh_report *report, voxhom_error *error);

/* The script is the same for every run: it reads the results beside it. */
void vh_write_view_script(vh_output *output);

#endif
