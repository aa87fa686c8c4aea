/* The local fields of a group of loads, computed a few rows at a time from its solutions. */
#ifndef VOXHOM_LIBCORE_SOLVER_LOCAL_H
#define VOXHOM_LIBCORE_SOLVER_LOCAL_H

#include "libcore/solver/load_group.h"

/* Sets the offsets of a finished periodic load. Collective; false when memory is short on any
 * rank. */
bool vh_local_find_offsets(vh_load_group *group, int load);

typedef struct {
    int load;      /* in the group */
    double length; /* of that load */
    int kind;
    int64_t first[3], size[3]; /* of a box; z counts within the rank's slab */
    void *values;
    voxhom_type type;
} vh_field_request;

/* False when memory is short. */
bool vh_local_read(const vh_load_group *group, const vh_field_request *request);

#endif
