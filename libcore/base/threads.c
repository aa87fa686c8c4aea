#include "libcore/base/threads.h"

#include <omp.h>

int vh_threads_grant(int wanted)
{
    return wanted ? wanted : omp_get_max_threads();
}
