#include <voxhom/voxhom.h>

const char *voxhom_version(void)
{
    return VOXHOM_VERSION;
}
