#include "libcore/base/system.h"

#ifdef _WIN32
#include <windows.h>

#include <psapi.h>
#else
#include <sys/resource.h>
#endif
#ifdef __APPLE__
#include <mach/mach.h>
#endif
#ifdef __linux__
#include <sys/mman.h>
#endif

uint64_t vh_system_free_memory(const char *root)
{
#if defined(_WIN32)
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    (void)root;
    return GlobalMemoryStatusEx(&status) ? status.ullAvailPhys : VH_UNKNOWN;
#elif defined(__APPLE__)
    vm_statistics64_data_t pages;
    mach_msg_type_number_t count = HOST_VM_INFO64_COUNT;
    const mach_port_t host = mach_host_self();
    const bool is_told =
        host_statistics64(host, HOST_VM_INFO64, (host_info64_t)&pages, &count) == KERN_SUCCESS;
    (void)root, (void)mach_port_deallocate(mach_task_self(), host);
    return is_told ? ((uint64_t)pages.free_count + pages.inactive_count + pages.purgeable_count) *
                         vm_page_size
                   : VH_UNKNOWN;
#else
    return vh_read_number(root, "proc/meminfo", "MemAvailable:");
#endif
}

uint64_t vh_system_resident_memory(void)
{
#if defined(_WIN32)
    PROCESS_MEMORY_COUNTERS counters;
    return K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters)
               ? counters.WorkingSetSize
               : VH_UNKNOWN;
#elif defined(__APPLE__)
    mach_task_basic_info_data_t task;
    mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
    return task_info(mach_task_self(), MACH_TASK_BASIC_INFO, (task_info_t)&task, &count) ==
                   KERN_SUCCESS
               ? task.resident_size
               : VH_UNKNOWN;
#else
    return vh_read_number("", "proc/self/status", "VmRSS:");
#endif
}

vh_ulimit vh_system_ulimit(const char *root, bool is_for_data)
{
#ifndef _WIN32
    struct rlimit limit;
    if (getrlimit(is_for_data ? RLIMIT_DATA : RLIMIT_AS, &limit) == 0 &&
        limit.rlim_cur != RLIM_INFINITY)
        return (vh_ulimit){limit.rlim_cur, vh_read_number(root, "proc/self/status",
                                                          is_for_data ? "VmData:" : "VmSize:")};
#endif
    (void)root, (void)is_for_data;
    return (vh_ulimit){VH_UNKNOWN, VH_UNKNOWN};
}

void vh_system_ask_for_huge_pages(void *start, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = 2 << 20, skipped = (page - (uintptr_t)start % page) % page;
    if (bytes >= 2 * page)
        (void)madvise((char *)start + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#endif
    (void)start, (void)bytes;
}
