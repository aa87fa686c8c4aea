/* Stops a job at each of its turns, by a failed allocation or by cancelling. */
#ifndef VOXHOM_TESTS_NUMERICS_STOPPING_H
#define VOXHOM_TESTS_NUMERICS_STOPPING_H

#include <voxhom/filters.h>

/* Frees all that it makes. `value` is any number that depends on the whole of its work. */
typedef voxhom_status job(const void *context, double *value, voxhom_error *error);

/* For a job's options: they cancel when their turn comes. */
bool count_solving(const voxhom_progress *progress, void *unused);
bool count_filtering(const voxhom_filter_progress *progress, void *unused);

/* Each asserts that the job ends with the right status and a message, and loses no block. */
void fail_each_allocation(const char *name, job *run, const void *context);
void cancel_at_each_report(const char *name, job *run, const void *context);

#endif
