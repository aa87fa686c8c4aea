/* The value below which a share of the values lie. */
#ifndef VOXHOM_LIBCORE_BASE_QUANTILE_H
#define VOXHOM_LIBCORE_BASE_QUANTILE_H

#include <gsl/gsl_statistics_float.h>

/* Reorders the values, of which there is at least one. */
static inline float vh_quantile(float *values, int count, double share)
{
    return gsl_stats_float_select(values, 1, (size_t)count, (size_t)(share * (count - 1)));
}

#endif
