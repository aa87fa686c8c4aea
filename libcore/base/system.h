/* All that the libraries ask of the operating system about memory. Sizes are in bytes, and
 * VH_UNKNOWN where the system does not tell. On Linux, `root` precedes the paths that are read. */
#ifndef VOXHOM_LIBCORE_BASE_SYSTEM_H
#define VOXHOM_LIBCORE_BASE_SYSTEM_H

#include "libcore/base/cgroup.h"

#include <stddef.h>

/* What could be taken without swapping. */
uint64_t vh_system_free_memory(const char *root);
uint64_t vh_system_resident_memory(void);

/* A limit that ulimit sets, and how much of it the process uses. */
typedef struct {
    uint64_t limit, used;
} vh_ulimit;
vh_ulimit vh_system_ulimit(const char *root, bool is_for_data);

/* Touching a large array for the first time costs several times more in small pages. */
void vh_system_ask_for_huge_pages(void *start, size_t bytes);

#endif
