/* A segmenter's labels straight into a file, so that the grid need not fit in memory. */
#ifndef VOXHOM_APPS_SEGMENT_STREAM_H
#define VOXHOM_APPS_SEGMENT_STREAM_H

#include "apps/segment/census.h"
#include "apps/segment/sections.h"

/* Counts the phases on the way, and fills the sections unless they are NULL. The caller commits. */
voxhom_status vh_stream_grid(vh_cli *cli, voxhom_segmenter *segmenter, const vh_grid_header *header,
                             vh_output *output, vh_census *census, vh_sections *sections);

#endif
