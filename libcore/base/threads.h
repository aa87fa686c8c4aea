/* How many threads a call may start. OpenMP ends the process if it cannot start one, so that is
 * tried beforehand. It also ends and restarts threads whenever a team changes its size: so a
 * parallel region takes all the threads granted, or one. */
#ifndef VOXHOM_LIBCORE_BASE_THREADS_H
#define VOXHOM_LIBCORE_BASE_THREADS_H

/* `wanted` is an option's value: 0 stands for OpenMP's default, within any CPU quota. Every public
 * function that starts threads asks here first, on its own thread, and keeps to the answer. */
int vh_threads_grant(int wanted);

#endif
