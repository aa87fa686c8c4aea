#ifndef VOXHOM_FILTERS_PROGRESS_H
#define VOXHOM_FILTERS_PROGRESS_H

#include "libcore/base/status.h"

#include <voxhom/filters.h>

/* Tells the caller's callback, if any, and fails where that asks to stop. */
static inline voxhom_status vh_filter_report(const voxhom_filter_options *options, const char *step,
                                             double fraction, voxhom_error *error)
{
    const voxhom_filter_progress progress = {step, fraction};
    if (options->progress && !options->progress(&progress, options->progress_context))
        return VH_FAIL(error, VOXHOM_CANCELLED, "interrupted");
    return VOXHOM_OK;
}

#endif
