/* The values of the options that describe a scan, its filters or a size. A failure is
 * VOXHOM_BAD_ARGUMENT. */
#ifndef VOXHOM_APPS_SEGMENT_SYNTAX_H
#define VOXHOM_APPS_SEGMENT_SYNTAX_H

#include <voxhom/filters.h>

/* "N", "NXxNYxNZ", or "NXxNY" for one slice. */
voxhom_status vh_parse_size(const char *text, int64_t size[3], voxhom_error *error);

/* "1.3um", "1um,1um,2um" or "1,1,2um". */
voxhom_status vh_parse_voxel_size(const char *text, double micrometres[3], voxhom_error *error);

/* "X0:X1,Y0:Y1,Z0:Z1", where a bound that is left out is the edge, or "cylinder". Either leaves the
 * other as it is. */
voxhom_status vh_parse_crop(const char *text, voxhom_filter_options *options, voxhom_error *error);

/* "T1,T2...", "otsu" or "otsu:N". The options then point to `thresholds`. */
voxhom_status vh_parse_thresholds(const char *text, voxhom_filter_options *options,
                                  double thresholds[VOXHOM_MAX_PHASES - 1], voxhom_error *error);

#endif
