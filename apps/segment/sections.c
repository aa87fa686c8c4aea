#include "apps/segment/sections.h"
#include "filters/values.h"

vh_sections vh_sections_create(vh_arena *arena, const int64_t size[3])
{
    vh_sections sections;
    for (int axis = 0; axis < 3; axis++) {
        sections.size[axis] = size[axis];
        sections.planes[axis] = VH_NEW(arena, float, size[(axis + 1) % 3] * size[(axis + 2) % 3]);
    }
    return sections;
}

static void copy_values(voxhom_type type, const char *values, int64_t first, int64_t step,
                        int64_t count, float *plane)
{
    for (int64_t i = 0; i < count; i++) {
        double value = 0;
        vh_to_doubles(type, values + (first + i * step) * vh_value_bytes(type), 1, &value);
        plane[i] = (float)value;
    }
}

void vh_sections_take(void *sections, int64_t z, const void *values, voxhom_type type)
{
    const vh_sections *own = sections;
    const int64_t nx = own->size[0], ny = own->size[1];
    copy_values(type, values, nx / 2, nx, ny, own->planes[0] + z * ny);
    copy_values(type, values, ny / 2 * nx, 1, nx, own->planes[1] + z * nx);
    if (z == own->size[2] / 2)
        copy_values(type, values, 0, 1, nx * ny, own->planes[2]);
}
