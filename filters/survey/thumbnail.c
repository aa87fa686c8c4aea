#include "filters/survey/thumbnail.h"

#include <math.h>

enum {
    EDGE = 100
};

vh_thumbnail vh_thumbnail_create(vh_arena *arena, const vh_stage *stage, bool are_labels)
{
    vh_thumbnail made = vh_thumbnail_of(stage->size, EDGE, are_labels);
    made.values = VH_NEW(arena, float, vh_thumbnail_length(&made));
    return made;
}

static void add_row(const vh_thumbnail *t, voxhom_type type, const char *row, int reach,
                    double sums[EDGE])
{
    const int64_t nx = t->whole[0], bytes = vh_value_bytes(type);
    double piece[VH_PIECE];
    for (int64_t i = 0, first = 0, end = 0; i < t->size[0]; i++) {
        const int64_t x = t->first[0] + i * t->step[0];
        if (vh_least(x + reach + 1, nx) > end) {
            first = vh_most(0, x - reach);
            end = vh_least(nx, first + (t->step[0] > 24 ? 3 : VH_PIECE));
            vh_to_doubles(type, row + first * bytes, end - first, piece);
        }
        for (int64_t near = x - reach; near <= x + reach; near++)
            sums[i] += piece[vh_mirror(near, nx) - first];
    }
}

void vh_thumbnail_take(const vh_thumbnail *t, const vh_stage *stage, int64_t z)
{
    if (z % t->step[2] != t->first[2])
        return;
    const int reach = !t->are_labels;
    float *out = t->values + z / t->step[2] * t->size[0] * t->size[1];
    for (int j = 0; j < t->size[1]; j++) {
        double sums[EDGE] = {0};
        for (int near = -reach; near <= reach; near++)
            add_row(t, stage->type, vh_stage_row(stage, t->first[1] + j * t->step[1] + near, z),
                    reach, sums);
        for (int i = 0; i < t->size[0]; i++)
            *out++ = fabs(sums[i]) < 1e30 ? (float)(sums[i] / (reach ? 9 : 1)) : 0;
    }
}
