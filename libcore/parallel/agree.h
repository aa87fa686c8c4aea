/* One outcome for all ranks. */
#ifndef VOXHOM_LIBCORE_PARALLEL_AGREE_H
#define VOXHOM_LIBCORE_PARALLEL_AGREE_H

#include "libcore/parallel/comm.h"

#include <voxhom/voxhom.h>

/* Gives every rank the status and message of the first that has failed. Collective. */
voxhom_status vh_agree(const vh_comm *comm, voxhom_status status, voxhom_error *error);

#endif
