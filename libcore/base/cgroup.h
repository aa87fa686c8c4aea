/* Linux's accounts of a process, in /proc and in its control groups. Elsewhere nothing is found. */
#ifndef VOXHOM_LIBCORE_BASE_CGROUP_H
#define VOXHOM_LIBCORE_BASE_CGROUP_H

#include <stdbool.h>
#include <stdint.h>

#define VH_UNKNOWN UINT64_MAX

/* The number after `key`, on the first line that starts with it; "kB" counts. "max" and -1 are
 * unknown too. */
uint64_t vh_read_number(const char *folder, const char *name, const char *key);

typedef void (*vh_cgroup_visitor)(const char *folder, bool is_version_2, void *context);

/* Visits this process's group for a controller, and each ancestor: Slurm sets its limits on the
 * job, and a container shows only the top. `root` is put before every path. */
void vh_visit_cgroups(const char *root, const char *controller, vh_cgroup_visitor visit,
                      void *context);

/* The cores that the groups' CPU quotas allow, rounded up; INT_MAX without any. */
int vh_cgroup_cores(const char *root);

#endif
