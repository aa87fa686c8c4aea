#include "libcore/base/cgroup.h"
#include "libcore/base/text.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_PATH = 4096
};

static FILE *open_in(const char *folder, const char *name)
{
    char path[LONGEST_PATH];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && length < LONGEST_PATH ? fopen(path, "re") : NULL;
}

uint64_t vh_read_number(const char *folder, const char *name, const char *key)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return VH_UNKNOWN;
    uint64_t bytes = VH_UNKNOWN;
    char line[256];
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end = NULL;
        const uint64_t value = strtoull(line + strlen(key), &end, 10);
        if (end != line + strlen(key) && line[strlen(key)] != '-')
            bytes = strstr(end, "kB") ? value * 1024 : value;
        break;
    }
    (void)fclose(file);
    return bytes;
}

static bool lists(const char *controllers, const char *controller)
{
    for (vh_span rest = vh_span_of(controllers), name; vh_span_split(&rest, ',', &name);)
        if (vh_span_is(name, controller))
            return true;
    return false;
}

/* Lines are "number:controllers:group", without controllers for version 2. */
void vh_visit_cgroups(const char *root, const char *controller, vh_cgroup_visitor visit,
                      void *context)
{
    FILE *file = open_in(root, "proc/self/cgroup");
    char line[LONGEST_PATH], folder[3 * LONGEST_PATH];
    while (file && fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (*controllers && !lists(controllers, controller))
            continue;
        char *top = folder + snprintf(folder, LONGEST_PATH, "%.1000s/sys/fs/cgroup/%s", root,
                                      *controllers ? controller : ".");
        (void)snprintf(top, (size_t)2 * LONGEST_PATH, "%s/", group);
        for (char *end = strrchr(top, '/'); end; end = strrchr(top, '/')) {
            *end = '\0';
            visit(folder, !*controllers, context);
        }
    }
    if (file)
        (void)fclose(file);
}

static void lower_cores(const char *folder, bool is_version_2, void *context)
{
    const uint64_t quota =
        vh_read_number(folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", "");
    char before[32] = ""; /* cpu.max holds the quota, then the period */
    if (is_version_2)
        (void)snprintf(before, sizeof before, "%llu ", (unsigned long long)quota);
    const uint64_t period =
        vh_read_number(folder, is_version_2 ? "cpu.max" : "cpu.cfs_period_us", before);
    int *cores = context;
    if (quota != VH_UNKNOWN && period != VH_UNKNOWN && period > 0)
        *cores = (int)fmax(1, fmin(*cores, ceil((double)quota / (double)period)));
}

int vh_cgroup_cores(const char *root)
{
    int cores = INT_MAX;
    vh_visit_cgroups(root, "cpu", lower_cores, &cores);
    return cores;
}
