/* The filters' options as users type them. A failure is VOXHOM_BAD_ARGUMENT. */
#ifndef VOXHOM_FILTERS_SYNTAX_H
#define VOXHOM_FILTERS_SYNTAX_H

#include "libcore/base/text.h"

#include <voxhom/filters.h>

/* "X0:X1,Y0:Y1,Z0:Z1", where a bound that is left out is the edge, "cylinder" or "auto". Each
 * leaves the others as they are. */
voxhom_status vh_parse_crop(const char *text, voxhom_filter_options *options, voxhom_error *error);

/* "T1,T2...", "otsu", "otsu:N" or "fraction:F". The options then point to `thresholds`. */
voxhom_status vh_parse_thresholds(const char *text, voxhom_filter_options *options,
                                  double thresholds[VOXHOM_MAX_PHASES - 1], voxhom_error *error);

/* As --threshold takes them. */
typedef struct {
    char text[VOXHOM_MAX_PHASES * sizeof(vh_number_text)];
} vh_thresholds_text;

vh_thresholds_text vh_format_thresholds(const double *thresholds, int count);

#endif
