/* From a scan or a grid to a folder of results. */
#ifndef VOXHOM_APPS_PIPELINE_PIPELINE_H
#define VOXHOM_APPS_PIPELINE_PIPELINE_H

#include "apps/pipeline/folder.h"
#include "apps/segment/request.h"

typedef struct {
    vh_segment_request segment;
    vh_solve_request solve;
    vh_folder folder;
} vh_pipeline_request;

/* Checks every option, and that the folder can be written, before it reads the operands. */
voxhom_status vh_run_pipeline(vh_cli *cli, vh_pipeline_request *request);

#endif
