#include "io/scan/formats/modules/hdf5_volume.h"
#include "io/scan/formats/readers.h"

static voxhom_status read_file(const char *path, const vh_stack_request *request, vh_stack *stack,
                               voxhom_error *error)
{
    return vh_read_hdf5_volume(path, false, request, stack, error);
}

const vh_module vh_module_readers = {.read = read_file};
