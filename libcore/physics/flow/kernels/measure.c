#include "libcore/physics/flow/kernels/measure.h"

#include <math.h>
#include <string.h>

void vh_flow_states(const vh_space *space, const real *x, int64_t y, int64_t z, double (*states)[4],
                    real *rows)
{
    const int64_t n = space->medium->size[0];
    for (int block = 0; block < 4; block++) {
        const real *own = x + block * space->layout.length, *next = rows + (block == 0);
        vh_space_read(space, own, y, z, rows);
        rows[space->size[0]] = rows[0];
        if (block == 1 || block == 2)
            next = vh_space_read(space, own, (y + (block == 1)) % space->size[1], z + (block == 2),
                                 rows + space->pitch);
        for (int64_t i = 0; i < n; i++)
            states[i][block] = ((double)rows[i] + next[i]) / 2;
    }
}

bool vh_flow_sums(const vh_space *space, const real *x, double sums[4])
{
    const vh_layout *layout = &space->layout;
    vh_arena own = {0};
    const vh_scratch scratch =
        vh_scratch_create(&own, layout->threads, 6 * space->pitch * (int64_t)sizeof(double));
    const bool has_room = vh_arena_agreed(&own, layout->comm);
    VH_PARALLEL(layout->threads)
    for (int64_t z = 0; z < (has_room ? layout->planes : 0); z++) {
        double(*states)[4] = vh_scratch_mine(&scratch), plane[4] = {0};
        for (int64_t y = 0; z < space->medium->slab.count && y < space->medium->size[1]; y++) {
            const uint8_t *voxels = vh_medium_row(space->medium, y, z);
            vh_flow_states(space, x, y, z, states, (real *)(states + space->pitch));
            for (int64_t i = 0; i < space->medium->size[0]; i++) {
                const double *u = states[i];
                if (voxels[i] == space->medium->empty)
                    continue;
                for (int axis = 0; axis < 3; axis++)
                    plane[axis] += u[axis];
                plane[3] += sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
            }
        }
        memcpy(layout->partial[z], plane, sizeof plane);
    }
    vh_arena_release(&own);
    vh_layout_sum(layout, 4, sums);
    return has_room;
}
