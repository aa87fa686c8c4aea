#include "libcore/grid/clusters/runs.h"
#include "libcore/parallel/layout.h"

#include <string.h>

/* Bit i tells whether voxel i of up to 64 is filled. */
static uint64_t filled_bits(const uint8_t *voxels, int64_t count, uint8_t empty)
{
    const uint64_t ones = UINT64_C(0x0101010101010101), low = 0x7f * ones;
    uint64_t bits = 0;
    int64_t i = 0;
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    for (; i + 8 <= count; i += 8) {
        uint64_t eight = 0;
        memcpy(&eight, voxels + i, sizeof eight);
        eight ^= empty * ones;
        const uint64_t tops =
            (((eight & low) + low) | eight) & ~low; /* of the bytes that are not 0 */
        bits |= (tops * UINT64_C(0x0002040810204081) >> 56) << i;
    }
#endif
    for (; i < count; i++)
        bits |= (uint64_t)(voxels[i] != empty) << i;
    return bits;
}

/* Returns the number of runs in a row, and stores them unless `runs` is NULL. */
static int64_t scan_row(const vh_medium *medium, int64_t y, int64_t z, vh_run *runs)
{
    const uint8_t *voxels = vh_medium_row(medium, y, z);
    const int64_t n = vh_medium_has_plane(medium, z) ? medium->size[0] : 0;
    int64_t changes = 0;
    uint64_t before = 0;
    for (int64_t x = 0; x <= n; x += 64) {
        const uint64_t bits =
            filled_bits(voxels + x, n - x < 64 ? n - x : 64, (uint8_t)medium->empty);
        uint64_t edges = bits ^ (bits << 1 | before);
        before = bits >> 63;
        if (!runs)
            changes += __builtin_popcountll(edges);
        for (; runs && edges; edges &= edges - 1, changes++)
            *(changes % 2 ? &runs[changes / 2].end : &runs[changes / 2].start) =
                (int32_t)(x + __builtin_ctzll(edges));
    }
    return changes / 2;
}

bool vh_runs_list(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium)
{
    const int64_t ny = medium->size[1], planes = medium->slab.count;
    int64_t *rows = VH_NEW(arena, int64_t, (planes + 1) * ny + 1);
    if (!rows)
        return false;
    clusters->row_start = rows + ny;
    VH_PARALLEL(medium->threads)
    for (int64_t z = -1; z < planes; z++)
        for (int64_t y = 0; y < ny; y++)
            clusters->row_start[z * ny + y + 1] = scan_row(medium, y, z, NULL);
    for (int64_t row = 0; row < (planes + 1) * ny; row++)
        rows[row + 1] += rows[row];
    clusters->runs = VH_NEW(arena, vh_run, clusters->row_start[planes * ny]);
    clusters->cluster = VH_NEW(arena, int32_t, clusters->row_start[planes * ny]);
    if (arena->failed)
        return false;
    VH_PARALLEL(medium->threads)
    for (int64_t z = -1; z < planes; z++)
        for (int64_t y = 0; y < ny; y++)
            scan_row(medium, y, z, clusters->runs + clusters->row_start[z * ny + y]);
    return true;
}

void vh_runs_prune(vh_clusters *clusters, const vh_medium *medium, int load_count)
{
    int64_t voxels[1 << VH_MOST_LOADS] = {0}; /* by the set of loads that they carry */
#pragma omp parallel for num_threads(medium->threads) reduction(+ : voxels[:1 << VH_MOST_LOADS])
    for (int64_t row = 0; row < medium->slab.count * medium->size[1]; row++)
        for (int64_t r = clusters->row_start[row]; r < clusters->row_start[row + 1]; r++) {
            const vh_run run = clusters->runs[r];
            voxels[clusters->loads[clusters->cluster[r]]] += run.end - run.start;
            if (!clusters->cluster[r])
                memset(medium->own_voxels + row * medium->size[0] + run.start, medium->empty,
                       (size_t)(run.end - run.start));
        }
    for (int set = 1; set < 1 << load_count; set++)
        for (int load = 0; load < load_count; load++)
            clusters->voxels[load] += set >> load & 1 ? (double)voxels[set] : 0;
    medium->comm->sum(medium->comm, clusters->voxels, VH_MOST_LOADS);
    vh_medium_exchange(medium);
}
