/* How much memory this process may still take. */
#ifndef VOXHOM_LIBCORE_BASE_MEMORY_H
#define VOXHOM_LIBCORE_BASE_MEMORY_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    uint64_t bytes;    /* UINT64_MAX where nothing is known */
    const char *limit; /* what sets it, as static text: "free memory", "ulimit -v", ... */
    bool is_shared;    /* with other processes, unlike a ulimit */
} vh_memory;

/* The least of free memory, the room in each enclosing cgroup (v1 or v2) and the room under
 * ulimit -v and -d. File caches count as free; swap does not. The environment variable
 * VOXHOM_MEMORY replaces all of these by a size for the whole process. */
vh_memory vh_memory_available(void);

/* The same, with `root` put before every path under /proc and /sys. */
vh_memory vh_memory_available_under(const char *root);

/* Ends a refusal for lack of memory. */
#define VH_MEMORY_OVERRIDE ". If there is more, say so in the environment, as in VOXHOM_MEMORY=64GB"

/* The room under ulimit -v and -d alone. */
uint64_t vh_address_space_left(void);

/* The bytes of this process that are in memory now, or 0 where that is unknown. */
uint64_t vh_memory_resident(void);

typedef struct {
    char text[32];
} vh_bytes_text;

/* For messages: "512 bytes", "38.1 MB", "1.5 TB", in powers of 1000. */
vh_bytes_text vh_format_bytes(double bytes);

#ifdef __cplusplus
}
#endif

#endif
