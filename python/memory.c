/* The one function that the Python package needs beyond the public headers. */
#include "io/memory.h"

#include <voxhom/voxhom.h>

VOXHOM_API uint64_t voxhom_python_memory_available(void);

uint64_t voxhom_python_memory_available(void)
{
    return vh_memory_available().bytes;
}
