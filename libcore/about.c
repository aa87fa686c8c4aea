/* The public functions that need no object. They stand apart from base/, of which the other
 * libraries hold copies that export nothing. */
#include "libcore/base/memory.h"
#include "libcore/base/spelling.h"

const char *voxhom_version(void)
{
    return VOXHOM_VERSION;
}

const char *const *voxhom_choices(const char *option)
{
    return option ? vh_choices(option) : NULL;
}

uint64_t voxhom_memory_available(void)
{
    return vh_memory_available().bytes;
}
