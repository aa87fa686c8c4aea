#include "libcore/base/slab.h"

vh_slab vh_slab_of(int64_t planes, int rank, int ranks)
{
    const int64_t share = (planes + ranks - 1) / ranks;
    const int64_t first = rank * share < planes ? rank * share : planes;
    return (vh_slab){first, first + share < planes ? share : planes - first};
}
