/* The warnings that a result carries. */
#ifndef VOXHOM_LIBCORE_BASE_WARNINGS_H
#define VOXHOM_LIBCORE_BASE_WARNINGS_H

#include "libcore/base/status.h"

enum {
    VH_MOST_WARNINGS = 32,
    VH_WARNING_LENGTH = 640
};

/* Empty when zeroed. It must not move once it holds any. Allocates nothing, and so cannot fail. */
typedef struct {
    voxhom_spelling spelling;
    int count;
    const char *list[VH_MOST_WARNINGS];
    char texts[VH_MOST_WARNINGS][VH_WARNING_LENGTH];
} vh_warnings;

/* Adds a warning, worded like a failure and with the command line's options, unless it is there
 * already. Returns it as the caller will read it. */
VH_PRINTF(2, 3) const char *vh_warn(vh_warnings *warnings, const char *format, ...);

#endif
