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

static int64_t scan_bodies(const vh_medium *medium, vh_row row, int64_t n, vh_run *runs,
                           uint16_t *bodies)
{
    const uint16_t *body_of = medium->interfaces->body_of_material;
    int64_t count = 0;
    for (int32_t start = 0, end = 1; start < n; start = end++) {
        if (row.bytes[start] == medium->empty)
            continue;
        const uint16_t body = body_of[vh_material_at(row, start)];
        while (end < n && row.bytes[end] != medium->empty &&
               body_of[vh_material_at(row, end)] == body)
            end++;
        if (runs) {
            runs[count] = (vh_run){start, end};
            bodies[count] = body;
        }
        count++;
    }
    return count;
}

static bool has_bodies(const vh_medium *medium)
{
    return medium->interfaces && medium->interfaces->insulate;
}

/* Returns the number of runs in a row, and stores them once there is room. */
static int64_t scan_row(const vh_clusters *clusters, const vh_medium *medium, int64_t y, int64_t z)
{
    const int64_t n = vh_medium_has_plane(medium, z) ? medium->size[0] : 0;
    const int64_t first = clusters->runs ? clusters->row_start[z * medium->size[1] + y] : 0;
    vh_run *runs = clusters->runs ? clusters->runs + first : NULL;
    if (has_bodies(medium))
        return scan_bodies(medium, vh_medium_materials(medium, y, z), n, runs,
                           runs ? clusters->body + first : NULL);
    const uint8_t *voxels = vh_medium_row(medium, y, z);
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
            clusters->row_start[z * ny + y + 1] = scan_row(clusters, medium, y, z);
    for (int64_t row = 0; row < (planes + 1) * ny; row++)
        rows[row + 1] += rows[row];
    clusters->runs = VH_NEW(arena, vh_run, clusters->row_start[planes * ny]);
    clusters->cluster = VH_NEW(arena, int32_t, clusters->row_start[planes * ny]);
    if (has_bodies(medium))
        clusters->body = VH_NEW(arena, uint16_t, clusters->row_start[planes * ny]);
    if (arena->failed)
        return false;
    VH_PARALLEL(medium->threads)
    for (int64_t z = -1; z < planes; z++)
        for (int64_t y = 0; y < ny; y++)
            scan_row(clusters, medium, y, z);
    return true;
}

/* Whole numbers add up to the same in any order. */
#define POROSITY_UNIT 0x1p-26

static int64_t pores_of(const vh_medium *medium, vh_row row, vh_run run)
{
    int64_t sum = 0;
    for (int32_t x = run.start; x < run.end; x++)
        sum += (int64_t)(medium->porosities[vh_material_at(row, x)] / POROSITY_UNIT + 0.5);
    return sum;
}

static void empty_run(const vh_medium *medium, int64_t row, vh_run run)
{
    const int64_t nx = medium->size[0];
    memset(medium->own_voxels + row * nx + run.start, medium->empty, (size_t)(run.end - run.start));
    for (int32_t x = run.start; medium->materials && x < run.end; x++)
        medium->materials[(medium->size[1] + row) * nx + x] = (uint16_t)medium->map->empty;
}

void vh_runs_prune(vh_clusters *clusters, const vh_medium *medium, int load_count)
{
    enum {
        SETS = 1 << VH_MOST_LOADS
    };
    int64_t voxels[SETS] = {0}, pores[SETS] = {0}; /* by the set of loads that they carry */
    const int64_t ny = medium->size[1];
#pragma omp parallel for num_threads(medium->threads) reduction(+ : voxels[:SETS], pores[:SETS])
    for (int64_t row = 0; row < medium->slab.count * ny; row++)
        for (int64_t r = clusters->row_start[row]; r < clusters->row_start[row + 1]; r++) {
            const vh_run run = clusters->runs[r];
            const int set = clusters->loads[clusters->cluster[r]];
            voxels[set] += run.end - run.start;
            if (!clusters->cluster[r])
                empty_run(medium, row, run);
            else if (medium->porosities)
                pores[set] +=
                    pores_of(medium, vh_medium_materials(medium, row % ny, row / ny), run);
        }
    for (int set = 1; set < 1 << load_count; set++)
        for (int load = 0; load < load_count; load++) {
            if (!(set >> load & 1))
                continue;
            clusters->voxels[load] += (double)voxels[set];
            clusters->pores[load] +=
                medium->porosities ? (double)pores[set] * POROSITY_UNIT : (double)voxels[set];
        }
    medium->comm->sum(medium->comm, clusters->voxels, VH_MOST_LOADS);
    medium->comm->sum(medium->comm, clusters->pores, VH_MOST_LOADS);
    vh_medium_exchange(medium);
}
