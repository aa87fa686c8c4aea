/* Choosing among the arrays of a file, by --dataset or for lack of a rival. */
#ifndef VOXHOM_IO_SCAN_STORED_DATASETS_H
#define VOXHOM_IO_SCAN_STORED_DATASETS_H

#include "io/scan/stack.h"

/* Starts with the request alone. */
typedef struct {
    const vh_stack_request *request;
    int rank, rivals;
    const char *chosen, *names;
} vh_datasets;

/* Offers an array that could be the scan. One of a higher rank, from 1, goes before the others.
 * Returns whether it is the choice so far. */
bool vh_offer_dataset(vh_datasets *all, const char *name, int rank);

/* Fails unless one has been chosen. */
voxhom_status vh_settle_dataset(const vh_datasets *all, const char *path, voxhom_error *error);

#endif
