#include "libcore/base/memory.h"
#include "libcore/base/system.h"
#include "libcore/base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t or_zero(uint64_t bytes)
{
    return bytes == VH_UNKNOWN ? 0 : bytes;
}

static void lower(vh_memory *memory, uint64_t limit, uint64_t used, const char *name)
{
    const uint64_t room = limit > used ? limit - used : 0;
    if (limit != VH_UNKNOWN && room < memory->bytes)
        *memory = (vh_memory){room, name, strncmp(name, "ulimit", 6) != 0};
}

/* The kernel gives file caches and much of its slab back on demand. Above memory.high it slows the
 * process to a crawl. */
static void lower_by_group(const char *folder, bool is_version_2, void *memory)
{
    static const char *const reclaimable[2][3] = {
        {"total_active_file ", "total_inactive_file "},
        {"active_file ", "inactive_file ", "slab_reclaimable "}};
    uint64_t used = or_zero(
        vh_read_number(folder, is_version_2 ? "memory.current" : "memory.usage_in_bytes", ""));
    for (int i = 0; i < 2 + is_version_2; i++) {
        const uint64_t spare =
            or_zero(vh_read_number(folder, "memory.stat", reclaimable[is_version_2][i]));
        used = used > spare ? used - spare : 0;
    }
    lower(memory, vh_read_number(folder, is_version_2 ? "memory.max" : "memory.limit_in_bytes", ""),
          used, "the cgroup's limit");
    if (is_version_2)
        lower(memory, vh_read_number(folder, "memory.high", ""), used, "the cgroup's memory.high");
}

static void lower_by_ulimits(vh_memory *memory, const char *root)
{
    for (int is_for_data = 0; is_for_data < 2; is_for_data++) {
        const vh_ulimit own = vh_system_ulimit(root, is_for_data);
        lower(memory, own.limit, or_zero(own.used), is_for_data ? "ulimit -d" : "ulimit -v");
    }
}

/* "64GB", "500 M", "1.5TiB" or "unlimited"; negative for anything else. */
static double parse_bytes(const char *text)
{
    const vh_span number = {text, strspn(text, " .0123456789")};
    const char *unit = text + number.length, *prefixes = "kmgt";
    const char *prefix = *unit ? strchr(prefixes, *unit | ' ') : NULL;
    const vh_span rest = vh_span_of(prefix ? unit + 1 : unit);
    double value = 0;
    if (vh_span_is(vh_span_of(text), "unlimited"))
        return INFINITY;
    if (!prefix || vh_parse_number(number, &value, NULL) ||
        !(vh_span_is(rest, "") || vh_span_is(rest, "b") || vh_span_is(rest, "ib")))
        return -1;
    return value * pow(vh_span_is(rest, "ib") ? 1024 : 1000, (double)(prefix - prefixes + 1));
}

vh_memory vh_memory_available_under(const char *root)
{
    vh_memory memory = {VH_UNKNOWN, "no known limit", false};
    const char *given = getenv("VOXHOM_MEMORY"); // NOLINT(concurrency-mt-unsafe): nothing sets it
    const double bytes = given ? parse_bytes(given) : -1;
    if (bytes < 0) {
        lower(&memory, vh_system_free_memory(root), 0, "free memory");
        vh_visit_cgroups(root, "memory", lower_by_group, &memory);
        lower_by_ulimits(&memory, root);
        if (given && *given)
            memory.limit = "VOXHOM_MEMORY is ignored: give a size like 64GB, or unlimited";
    } else if (bytes < 0x1p63) {
        lower(&memory, (uint64_t)bytes, vh_memory_resident(), "VOXHOM_MEMORY");
        memory.is_shared = false;
    }
    return memory;
}

vh_memory vh_memory_available(void)
{
    return vh_memory_available_under("");
}

uint64_t vh_address_space_left(void)
{
    vh_memory memory = {.bytes = VH_UNKNOWN};
    lower_by_ulimits(&memory, "");
    return memory.bytes;
}

uint64_t vh_memory_resident(void)
{
    return or_zero(vh_system_resident_memory());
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
