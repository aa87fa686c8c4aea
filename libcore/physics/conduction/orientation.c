#include "libcore/physics/conduction/orientation.h"
#include "libcore/base/status.h"
#include "libcore/grid/fibres/fibres.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

/* Whole multiples of this add up to the same in any order. */
#define UNIT 0x1p-24

enum {
    MISSING = 6, /* the sum that counts voxels without a direction */
    SUMS
};

static void add_run(const vh_direction *directions, int64_t count, double *sums)
{
    int64_t own[SUMS] = {0};
    for (int64_t i = 0; i < count; i++) {
        const vh_direction_vector v = vh_vector_of(directions[i]);
        const int products[6] = {v.x * v.x, v.y * v.y, v.z * v.z, v.y * v.z, v.x * v.z, v.x * v.y};
        const double scale = 1 / UNIT / (products[0] + products[1] + products[2]);
        for (int k = 0; k < 6; k++)
            own[k] += (int32_t)(scale * products[k]);
        own[MISSING] += directions[i].sum == 0;
    }
    for (int k = 0; k < SUMS; k++) {
#pragma omp atomic
        sums[k] += (double)own[k];
    }
}

/* Also copies the grid's own directions, if it has any. */
static void sum_plane(const voxhom_grid *grid, const uint16_t *fibre_of_code, int64_t z,
                      vh_direction *directions, double (*sums)[SUMS])
{
    const int64_t area = grid->size[0] * grid->size[1];
    for (int64_t start = z * area, end = start; start < (z + 1) * area; start = end) {
        const int code = vh_code_at(grid, start);
        while (end < (z + 1) * area && vh_code_at(grid, end) == code)
            end++;
        if (fibre_of_code[code] && grid->directions)
            memcpy(directions + start, grid->directions + start,
                   (size_t)(end - start) * sizeof *directions);
        if (fibre_of_code[code])
            add_run(directions + start, end - start, sums[fibre_of_code[code] - 1]);
    }
}

static voxhom_status take_means(vh_orientation *orientation, const vh_sample *sample,
                                const uint16_t *fibre_of_phase, double (*sums)[SUMS],
                                voxhom_error *error)
{
    double all = 0;
    for (int p = 0; p < sample->phase_count; p++)
        all += fibre_of_phase[p] ? (double)sample->phases[p].voxels : 0;
    for (int p = 0; p < sample->phase_count; p++) {
        if (!fibre_of_phase[p])
            continue;
        const double *sum = sums[fibre_of_phase[p] - 1], voxels = (double)sample->phases[p].voxels;
        if (sum[MISSING] > 0)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%.0f voxels of label %d have no direction; give each fibre voxel a "
                           "finite vector that is not 0, or leave out --directions",
                           sum[MISSING], sample->phases[p].label);
        for (int k = 0; k < 6; k++) {
            orientation->of_phase[p][k] = sum[k] / (sum[0] + sum[1] + sum[2]);
            orientation->whole[k] += orientation->of_phase[p][k] * voxels / all;
        }
    }
    return VOXHOM_OK;
}

voxhom_status vh_orientation_create(vh_orientation *orientation, vh_arena *arena,
                                    const vh_sample *sample, int threads, voxhom_error *error)
{
    const voxhom_grid *grid = sample->grid;
    const int64_t area = grid->size[0] * grid->size[1];
    const int phases = sample->phase_count;
    vh_direction *directions = VH_NEW(arena, vh_direction, area * (grid->slab.count + 2));
    uint16_t *of_phase = VH_NEW(arena, uint16_t, phases),
             *of_code = VH_NEW(arena, uint16_t, grid->code_count);
    double(*sums)[SUMS] = vh_arena_alloc(arena, phases, sizeof *sums);
    *orientation = (vh_orientation){directions, vh_arena_alloc(arena, phases, 6 * sizeof(double)),
                                    .radius = NAN};
    bool has_room = vh_arena_agreed(arena, grid->comm);
    if (has_room) {
        for (int p = 0, count = 0; p < phases; p++)
            of_phase[p] =
                isnan(sample->phases[p].fibre[0]) ? 0 : (uint16_t)(count++ % UINT16_MAX + 1);
        vh_sample_by_code(sample, of_phase, of_code);
        has_room = grid->directions ||
                   vh_find_fibres(grid, of_code, threads, directions + area, &orientation->radius);
    }
    if (!has_room)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for the fibres; " VH_MEMORY_CURES);
    VH_PARALLEL(threads)
    for (int64_t z = 0; z < grid->slab.count; z++)
        sum_plane(grid, of_code, z, directions + area, sums);
    grid->comm->sum(grid->comm, *sums, (size_t)phases * SUMS);
    vh_fill_ghosts(grid->comm, directions, (size_t)area * sizeof *directions, grid->slab.count, 1);
    return take_means(orientation, sample, of_phase, sums, error);
}
