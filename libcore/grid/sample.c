#include "libcore/grid/sample.h"
#include "libcore/base/status.h"
#include "libcore/parallel/layout.h"

#include <math.h>

enum {
    BLOCK = 256,
    BLOCKS = (UINT16_MAX + 1) / BLOCK
};

/* Labels are counted in blocks, and only the blocks that some rank uses are exchanged. */
static bool count_labels(vh_sample *sample, vh_arena *arena, vh_arena *own)
{
    const voxhom_grid *grid = sample->grid;
    double is_used[BLOCKS] = {0};
    for (int code = 0; code < grid->code_count; code++)
        is_used[grid->label[code] / BLOCK] += grid->voxels[code] > 0;
    grid->comm->sum(grid->comm, is_used, BLOCKS);
    int place_of[BLOCKS], block_at[BLOCKS], length = 0;
    for (int block = 0; block < BLOCKS; block++) {
        place_of[block] = length;
        block_at[length / BLOCK] = block;
        length += is_used[block] > 0 ? BLOCK : 0;
    }
    double *voxels = VH_NEW(own, double, length);
    if (!vh_arena_agreed(own, grid->comm))
        return false;
    for (int code = 0; code < grid->code_count; code++)
        if (grid->voxels[code] > 0)
            voxels[place_of[grid->label[code] / BLOCK] + grid->label[code] % BLOCK] +=
                (double)grid->voxels[code];
    grid->comm->sum(grid->comm, voxels, (size_t)length);

    for (int i = 0; i < length; i++)
        sample->phase_count += voxels[i] > 0;
    voxhom_phase_result *next = sample->phases =
        VH_NEW(arena, voxhom_phase_result, sample->phase_count);
    for (int i = 0; next && i < length; i++)
        if (voxels[i] > 0)
            *next++ = (voxhom_phase_result){.label = block_at[i / BLOCK] * BLOCK + i % BLOCK,
                                            .voxels = (int64_t)voxels[i],
                                            .conductivity = {NAN, NAN, NAN, NAN, NAN, NAN},
                                            .grey_value = NAN,
                                            .porosity = NAN,
                                            .fibre = {NAN, NAN}};
    return vh_arena_agreed(arena, grid->comm);
}

static voxhom_status take_fractions(vh_sample *sample, int outside, voxhom_error *error)
{
    const int64_t *size = sample->grid->size, all = size[0] * size[1] * size[2];
    int64_t inside = all;
    for (int p = 0; p < sample->phase_count; p++) {
        sample->phases[p].is_outside = sample->phases[p].label == outside;
        inside -= sample->phases[p].is_outside ? sample->phases[p].voxels : 0;
    }
    if (outside >= 0 && (inside == all || inside == 0))
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s voxel has label %d; give --outside the label of the space round the core",
            inside ? "no" : "every", outside);
    for (int p = 0; p < sample->phase_count; p++)
        if (!sample->phases[p].is_outside)
            sample->phases[p].fraction = (double)sample->phases[p].voxels / (double)inside;
    sample->inside = (double)inside / (double)all;
    return VOXHOM_OK;
}

voxhom_status vh_sample_create(vh_sample *sample, vh_arena *arena, const voxhom_grid *grid,
                               int outside, voxhom_error *error)
{
    *sample = (vh_sample){.grid = grid};
    bool is_complete = true;
    for (int64_t z = 0; z < grid->slab.count; z++)
        is_complete &= grid->is_set[z];
    if (!vh_comm_all(grid->comm, is_complete))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "some slices of the grid were never set; set them all first");
    vh_arena own = {0};
    const bool is_counted = count_labels(sample, arena, &own);
    vh_arena_release(&own);
    if (!is_counted)
        return VH_OUT_OF_MEMORY(error);
    const int last = sample->phases[sample->phase_count - 1].label;
    if (grid->grey_values && last >= grid->grey_count)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "label %d has no grey value; give the grid one for each label", last);
    return take_fractions(sample, outside, error);
}

void vh_sample_by_code(const vh_sample *sample, const uint16_t *of_phase, uint16_t *of_code)
{
    for (int p = 0; p < sample->phase_count; p++) {
        const int code = vh_code_of(sample->grid, sample->phases[p].label);
        if (code >= 0)
            of_code[code] = of_phase[p];
    }
}

int vh_sample_find(const vh_sample *sample, int label)
{
    int low = 0;
    for (int high = sample->phase_count; low < high;) {
        const int middle = (low + high) / 2;
        if (sample->phases[middle].label < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
