#include "libcore/base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define UNKNOWN UINT64_MAX

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length > 0 && length < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The bytes on the first line that starts with `key`. cgroup v2's "max" is UNKNOWN too. */
static uint64_t read_bytes(const char *folder, const char *name, const char *key)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return UNKNOWN;
    uint64_t bytes = UNKNOWN;
    char line[256];
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end = NULL;
        const uint64_t value = strtoull(line + strlen(key), &end, 10);
        if (end != line + strlen(key))
            bytes = strstr(end, "kB") ? value * 1024 : value;
        break;
    }
    (void)fclose(file);
    return bytes;
}

static uint64_t or_zero(uint64_t bytes)
{
    return bytes == UNKNOWN ? 0 : bytes;
}

static void lower(vh_memory *memory, uint64_t limit, uint64_t used, const char *name)
{
    const uint64_t room = limit > used ? limit - used : 0;
    if (limit != UNKNOWN && room < memory->bytes)
        *memory = (vh_memory){room, name, strncmp(name, "ulimit", 6) != 0};
}

typedef struct {
    const char *mount, *limit, *usage, *active_cache, *inactive_cache;
} cgroup_names;

static const cgroup_names version_1 = {"/sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                       "memory.usage_in_bytes", "total_active_file ",
                                       "total_inactive_file "};
static const cgroup_names version_2 = {"/sys/fs/cgroup", "memory.max", "memory.current",
                                       "active_file ", "inactive_file "};

/* Any ancestor may hold the limit: Slurm sets it on the job, and a container shows only the top. */
static void lower_by_group(vh_memory *memory, const char *root, const cgroup_names *names,
                           const char *group)
{
    char folder[PATH_MAX];
    const int length = snprintf(folder, sizeof folder, "%s%s%s/", root, names->mount, group);
    if (length < 0 || length >= PATH_MAX)
        return;
    char *top = folder + strlen(root) + strlen(names->mount);
    for (char *end = strrchr(top, '/'); end; end = strrchr(top, '/')) {
        *end = '\0';
        const uint64_t used = or_zero(read_bytes(folder, names->usage, ""));
        const uint64_t cache = or_zero(read_bytes(folder, "memory.stat", names->active_cache)) +
                               or_zero(read_bytes(folder, "memory.stat", names->inactive_cache));
        lower(memory, read_bytes(folder, names->limit, ""), used > cache ? used - cache : 0,
              "the cgroup's limit");
    }
}

/* Lines are "number:controllers:group", without controllers for v2. */
static void lower_by_groups(vh_memory *memory, const char *root)
{
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (!*controllers)
            lower_by_group(memory, root, &version_2, group);
        else if (strstr(controllers, "memory"))
            lower_by_group(memory, root, &version_1, group);
    }
    (void)fclose(file);
}

vh_memory vh_memory_available_under(const char *root)
{
    vh_memory memory = {UNKNOWN, "no known limit", false};
    lower(&memory, read_bytes(root, "proc/meminfo", "MemAvailable:"), 0, "free memory");
    lower_by_groups(&memory, root);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        lower(&memory, limit.rlim_cur, or_zero(read_bytes(root, "proc/self/status", "VmSize:")),
              "ulimit -v");
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        lower(&memory, limit.rlim_cur, or_zero(read_bytes(root, "proc/self/status", "VmData:")),
              "ulimit -d");
    return memory;
}

vh_memory vh_memory_available(void)
{
    return vh_memory_available_under("");
}

uint64_t vh_memory_resident(void)
{
    return or_zero(read_bytes("", "proc/self/status", "VmRSS:"));
}

vh_bytes_text vh_format_bytes(double bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit < 6; unit++)
        bytes /= 1000;
    vh_bytes_text made;
    (void)snprintf(made.text, sizeof made.text, "%.3g %s", bytes, units[unit]);
    return made;
}
