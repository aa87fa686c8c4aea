/* VTK XML ImageData. Each point of a point array is a voxel. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/datasets.h"
#include "io/scan/stored/slabs.h"
#include "io/vtk/image_reader.h"

#include <string.h>

static voxhom_status fill(void *image, int64_t first, int64_t count, void *slices,
                          voxhom_error *error)
{
    return vh_image_read(image, first, count, slices, error);
}

static void close_image(void *image)
{
    vh_image_close(image);
}

voxhom_status vh_read_vti(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    vh_image *image = NULL;
    voxhom_status status = vh_image_open(path, &image, error);
    if (status)
        return status;
    stack->close = close_image;
    stack->state = image;
    const vh_image_info *info = vh_image_describe(image);
    vh_datasets all = {.request = request};
    int chosen = 0;
    for (int i = 0; i < info->array_count; i++) {
        const char *name = info->arrays[i].name;
        if (strncmp(name, "vtk", 3) != 0 &&
            vh_offer_dataset(&all, name, 1 + (strcmp(name, "phase") == 0)))
            chosen = i;
    }
    status = vh_settle_dataset(&all, path, error);
    if (!status)
        status = vh_image_select(image, chosen, error);
    if (status)
        return status;
    const vh_image_array *array = &info->arrays[chosen];
    const vh_number_kind kind = !array->is_integer ? VH_FLOAT
                                : array->type % 2  ? VH_SIGNED
                                                   : VH_UNSIGNED;
    const vh_page first = {
        .path = path,
        .layout = {array->size[0], array->size[1], 1, 8 * (int)array->value_bytes, kind, false},
        .is_big_endian = VH_HOST_IS_BIG_ENDIAN};
    stack->is_turned = info->is_rotated;
    vh_stack_set_edges(stack, info->spacing, 3,
                       info->length_unit && strcmp(info->length_unit, "um") == 0 ? "um" : NULL);
    return vh_slab_stack((vh_slab_decoder){fill, close_image, image, 0, false}, first,
                         array->size[2], request, stack, error);
}
