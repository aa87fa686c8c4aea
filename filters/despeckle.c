/* A speck takes the label with which it shares the most faces, among the labels of the large
 * clusters that it touches: so it always joins one, and two specks never just swap their labels.
 * One that touches only specks waits for a later round. All specks of a round decide at once, which
 * makes the result independent of their order. */
#include "filters/despeckle.h"
#include "filters/progress.h"
#include "filters/specks.h"
#include "libcore/grid/grid.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* During a round, a speck's count holds its new code plus one above these bits. */
enum {
    COUNT_BITS = 46
};

static int64_t voxel_count(const int64_t *speck)
{
    return speck[0] & (((int64_t)1 << COUNT_BITS) - 1);
}

static bool is_marked(const _Atomic uint8_t *marks, int64_t voxel)
{
    return marks[voxel / 8] >> voxel % 8 & 1;
}

static void flip_marks(_Atomic uint8_t *marks, const int64_t *speck)
{
    for (int64_t i = 1; i <= voxel_count(speck); i++)
        atomic_fetch_xor(&marks[speck[i] / 8], (uint8_t)(1 << speck[i] % 8));
}

/* One thread's, by code; all 0 between votes. */
typedef struct {
    int64_t *faces;
    bool *is_large;
    uint16_t *met;
} ballot;

/* The speck's new code, or -1 while it touches no large cluster. Of equals, the lowest label. */
static int vote(const voxhom_grid *grid, const _Atomic uint8_t *in_speck, const int64_t *speck,
                ballot b)
{
    int met = 0;
    for (int64_t i = 1; i <= voxel_count(speck); i++) {
        int64_t neighbours[6];
        const int count = vh_face_neighbours(grid->size, speck[i], neighbours);
        for (int n = 0; n < count; n++) {
            const int code = vh_code_at(grid, neighbours[n]);
            if (b.faces[code]++ == 0)
                b.met[met++] = (uint16_t)code;
            b.is_large[code] |= !is_marked(in_speck, neighbours[n]);
        }
    }
    const int own = vh_code_at(grid, speck[1]);
    int best = -1;
    for (int i = 0; i < met; i++) {
        const int code = b.met[i];
        if (b.is_large[code] &&
            (best < 0 || b.faces[code] > b.faces[best] ||
             (b.faces[code] == b.faces[best] && grid->label[code] < grid->label[best])))
            best = code;
    }
    if (b.is_large[own]) /* an earlier round has joined it to one */
        best = own;
    for (int i = 0; i < met; i++) {
        b.faces[b.met[i]] = 0;
        b.is_large[b.met[i]] = false;
    }
    return best;
}

/* Relabels the specks that have decided, and keeps the others in the list. Returns whether any
 * had. */
static bool apply_votes(voxhom_grid *grid, _Atomic uint8_t *in_speck, vh_speck_list *list,
                        int64_t *gain, voxhom_segmentation *result)
{
    int64_t kept = 0, clusters = 0, voxels = 0;
    for (int64_t at = 0, count = 0; at < list->count; at += count + 1) {
        const int64_t *speck = list->items + at;
        const int code = (int)(speck[0] >> COUNT_BITS) - 1, old = vh_code_at(grid, speck[1]);
        count = voxel_count(speck);
        if (code < 0) {
            memmove(list->items + kept, speck, (size_t)(count + 1) * sizeof *speck);
            kept += count + 1;
            continue;
        }
        flip_marks(in_speck, speck);
        for (int64_t i = 1; i <= count; i++)
            grid->codes[speck[i]] = (uint8_t)code;
        for (int64_t i = 1; i <= count && grid->high_codes; i++)
            grid->high_codes[speck[i]] = (uint8_t)(code >> 8);
        gain[old] -= count;
        gain[code] += count;
        clusters += code != old;
        voxels += code != old ? count : 0;
    }
#pragma omp critical(voxhom_despeckle)
    {
        for (int code = 0; code < grid->code_count; code++)
            grid->voxels[code] += gain[code];
        result->despeckled_clusters += clusters;
        result->despeckled_voxels += voxels;
    }
    memset(gain, 0, (size_t)grid->code_count * sizeof *gain);
    const bool any = kept < list->count;
    list->count = kept;
    return any;
}

static bool run_round(voxhom_grid *grid, _Atomic uint8_t *in_speck, vh_speck_list *lists,
                      const ballot *ballots, int threads, voxhom_segmentation *result)
{
    int active = 0;
#pragma omp parallel num_threads(threads)
    {
#pragma omp for
        for (int i = 0; i < threads; i++)
            for (int64_t at = 0; at < lists[i].count; at += voxel_count(lists[i].items + at) + 1)
                lists[i].items[at] |=
                    (int64_t)(vote(grid, in_speck, lists[i].items + at, ballots[i]) + 1)
                    << COUNT_BITS;
#pragma omp for reduction(+ : active)
        for (int i = 0; i < threads; i++)
            active += apply_votes(grid, in_speck, &lists[i], ballots[i].faces, result);
    }
    return active > 0;
}

voxhom_status vh_despeckle(voxhom_grid *grid, const voxhom_filter_options *options,
                           voxhom_segmentation *result, voxhom_error *error)
{
    const int threads = options->threads;
    vh_arena arena = {0};
    vh_speck_list *lists = VH_NEW(&arena, vh_speck_list, threads);
    _Atomic uint8_t *in_speck =
        VH_NEW(&arena, _Atomic uint8_t, grid->size[0] * grid->size[1] * grid->size[2] / 8 + 1);
    ballot *ballots = VH_NEW(&arena, ballot, threads);
    for (int i = 0; ballots && i < threads; i++)
        ballots[i] = (ballot){VH_NEW(&arena, int64_t, grid->code_count),
                              VH_NEW(&arena, bool, grid->code_count),
                              VH_NEW(&arena, uint16_t, grid->code_count)};
    if (arena.failed) {
        vh_arena_release(&arena);
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory to despeckle; crop or bin the scan");
    }
    result->despeckled_clusters = result->despeckled_voxels = 0;
    voxhom_status status = vh_find_specks(grid, options, lists, error);
#pragma omp parallel for num_threads(threads)
    for (int i = 0; i < threads; i++)
        for (int64_t at = 0; at < lists[i].count; at += lists[i].items[at] + 1)
            flip_marks(in_speck, lists[i].items + at);
    while (!status && run_round(grid, in_speck, lists, ballots, threads, result))
        status = vh_filter_report(options, "despeckling", 1, error);
    for (int i = 0; i < threads; i++)
        free(lists[i].items);
    vh_arena_release(&arena);
    return status;
}
