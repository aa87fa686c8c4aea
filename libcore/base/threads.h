/* How many threads a call may start. */
#ifndef VOXHOM_LIBCORE_BASE_THREADS_H
#define VOXHOM_LIBCORE_BASE_THREADS_H

/* `wanted` is an option's value: 0 stands for the default. Every public function that starts
 * threads asks here first, on its own thread, and keeps to the answer. */
int vh_threads_grant(int wanted);

#endif
