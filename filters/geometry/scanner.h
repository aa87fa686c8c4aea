/* Labels 0 and 1 as a scanner would see them: blurred, noisy and in 16 bits. */
#ifndef VOXHOM_FILTERS_GEOMETRY_SCANNER_H
#define VOXHOM_FILTERS_GEOMETRY_SCANNER_H

#include <voxhom/filters.h>

/* The grey values of the two labels, away from their border and without noise. */
enum {
    VH_GREY_MATRIX = 20000,
    VH_GREY_INCLUSION = 40000
};

typedef struct {
    double blur;  /* sigma, in voxels */
    double noise; /* standard deviation, as a share of the step between the two grey values */
    uint32_t seed;
    uint64_t memory_limit;
    /* Takes each slice, in order. Any status but VOXHOM_OK ends the work. */
    voxhom_status (*take)(void *context, int64_t z, const uint16_t *slice, voxhom_error *error);
    void *context;
} vh_scanner;

voxhom_status vh_scanner_run(const vh_scanner *scanner, const voxhom_source *labels,
                             voxhom_error *error);

#endif
