#include "io/report/profiles.h"
#include "io/json.h"
#include "io/phase_groups.h"

enum {
    MOST_LAYERS = 500
};

void vh_profiles_create(const int64_t size[3], vh_arena *arena, vh_profile along[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const int64_t length = size[axis], layers = length < MOST_LAYERS ? length : MOST_LAYERS;
        along[axis].layers = layers;
        along[axis].voxels = VH_NEW(arena, int64_t, (layers * VH_MOST_GROUPS));
        along[axis].layer_of = VH_NEW(arena, int32_t, length);
        for (int64_t i = 0; along[axis].layer_of && i < length; i++)
            along[axis].layer_of[i] = (int32_t)(i * layers / length);
    }
}

/* A run of one phase costs the profiles along y and z one addition. */
void vh_profiles_add_row(const vh_profile along[3], const uint8_t *phase_of, const uint16_t *labels,
                         int64_t length, int64_t y, int64_t z)
{
    for (int64_t start = 0, end = 0; start < length; start = end) {
        const int phase = phase_of[labels[start]];
        int64_t *along_x = along[0].voxels + phase * along[0].layers;
        for (; end < length && labels[end] == labels[start]; end++)
            along_x[along[0].layer_of[end]]++;
        along[1].voxels[phase * along[1].layers + along[1].layer_of[y]] += end - start;
        along[2].voxels[phase * along[2].layers + along[2].layer_of[z]] += end - start;
    }
}

json_t *vh_profiles_json(const vh_profile along[3], int phases)
{
    json_t *axes = json_array();
    for (int axis = 0; axis < 3; axis++) {
        const int64_t layers = along[axis].layers;
        json_t *curves = json_array();
        for (int phase = 0; phase < phases; phase++)
            curves = vh_json_append(curves,
                                    vh_json_integers(along[axis].voxels + phase * layers, layers));
        axes = vh_json_append(axes, curves);
    }
    return axes;
}
