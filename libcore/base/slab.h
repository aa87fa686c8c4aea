/* A run of planes, and how ranks share them out. */
#ifndef VOXHOM_LIBCORE_BASE_SLAB_H
#define VOXHOM_LIBCORE_BASE_SLAB_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    int64_t first, count;
} vh_slab;

/* A rank's share of `planes`: ceil(planes / ranks) each, and what is left for the last. */
vh_slab vh_slab_of(int64_t planes, int rank, int ranks);

#ifdef __cplusplus
}
#endif

#endif
