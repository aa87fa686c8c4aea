/* The values of the options that describe a scan or a size. A failure is
 * VOXHOM_BAD_ARGUMENT. */
#ifndef VOXHOM_APPS_SEGMENT_SYNTAX_H
#define VOXHOM_APPS_SEGMENT_SYNTAX_H

#include <voxhom/voxhom.h>

/* "N", "NXxNYxNZ", or "NXxNY" for one slice. */
voxhom_status vh_parse_size(const char *text, int64_t size[3], voxhom_error *error);

/* "1.3um", "1um,1um,2um" or "1,1,2um". */
voxhom_status vh_parse_voxel_size(const char *text, double micrometres[3], voxhom_error *error);

#endif
