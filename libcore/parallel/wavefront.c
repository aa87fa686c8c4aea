#include "libcore/parallel/wavefront.h"

enum {
    SHORTEST_PART = 32 /* groups, where threads get several parts each to even out their work */
};

typedef struct {
    const vh_layout *layout;
    int group;
    const vh_plane_step *steps;
    const void *context;
} front;

static void take_step(const front *f, int step, int64_t index)
{
    for (int64_t z = index * f->group; z < (index + 1) * f->group && z < f->layout->planes; z++)
        f->steps[step](f->context, z);
}

void vh_wavefront(const vh_layout *layout, int group, const vh_plane_step *steps, int step_count,
                  const void *context, void *vector, size_t element_size)
{
    const front f = {layout, group, steps, context};
    const int64_t groups = (layout->planes + group - 1) / group;
    const int64_t each = layout->threads > 1 ? groups / SHORTEST_PART / layout->threads : 1;
    const int parts = layout->threads * (int)(each < 1 ? 1 : each > 8 ? 8 : each);

    /* Within a part, step s can reach all but the s groups at either end. */
#pragma omp parallel for num_threads(layout->threads) schedule(dynamic)
    for (int part = 0; part < parts; part++) {
        const vh_slab mine = vh_slab_of(groups, part, parts);
        for (int64_t i = 0; i < mine.count; i++)
            for (int step = 0; step < step_count && 2 * (int64_t)step <= i; step++)
                take_step(&f, step, mine.first + i - step);
    }
    for (int step = 1; step < step_count; step++) {
        vh_layout_exchange(layout, vector, element_size);
#pragma omp parallel for num_threads(layout->threads) schedule(dynamic)
        for (int part = 0; part < parts; part++) {
            const vh_slab mine = vh_slab_of(groups, part, parts);
            for (int64_t i = 0; i < mine.count; i++)
                if (i < step || i >= mine.count - step)
                    take_step(&f, step, mine.first + i);
        }
    }
}
