/* Finding the specks without a cluster number for each voxel. A cluster's first voxel has no
 * neighbour of its label before it. A flood starts from each such voxel, and gives up once it meets
 * an earlier one or grows too large. So each speck is found once, and threads only read the
 * grid. */
#include "filters/specks.h"
#include "filters/progress.h"
#include "filters/values.h"
#include "libcore/grid/grid.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_BITS = 6,
    BATCH_VOXELS = 1 << 22 /* a thread, between two reports */
};

typedef struct {
    const voxhom_grid *grid;
    int64_t limit; /* the fewest voxels of a cluster that is no speck */
    uint64_t memory_limit;
    _Atomic uint64_t bytes;
    _Atomic bool failed;
} search;

/* One thread's state. The flood grows at the end of its list of specks. */
typedef struct {
    vh_speck_list list;
    vh_speck_list slots; /* a hash set of the flood's voxels, plus one; 0 is an empty slot */
    int bits;            /* the set uses 2^bits of the slots */
} flood;

static bool reserve(search *all, vh_speck_list *list, int64_t count)
{
    if (count <= list->capacity)
        return true;
    const int64_t capacity = vh_most(count, list->capacity + list->capacity / 2 + VH_PIECE);
    const uint64_t more = (uint64_t)(capacity - list->capacity) * sizeof(int64_t);
    const uint64_t bytes = atomic_fetch_add(&all->bytes, more) + more;
    int64_t *items = all->memory_limit && bytes > all->memory_limit
                         ? NULL
                         : realloc(list->items, (size_t)capacity * sizeof *items);
    if (!items) {
        all->failed = true;
        return false;
    }
    list->items = items;
    list->capacity = capacity;
    return true;
}

/* Returns whether the voxel is new to the set. */
static bool insert(flood *own, int64_t voxel)
{
    int64_t *slots = own->slots.items;
    uint64_t slot = (uint64_t)voxel * 0x9e3779b97f4a7c15 >> (64 - own->bits);
    while (slots[slot] && slots[slot] != voxel + 1)
        slot = (slot + 1) & (((uint64_t)1 << own->bits) - 1);
    const bool is_new = !slots[slot];
    slots[slot] = voxel + 1;
    return is_new;
}

/* Makes the set anew, with 2^bits slots, from the list's items from `first` to end - 1. */
static bool rebuild_set(search *all, flood *own, int bits, int64_t first, int64_t end)
{
    if (!reserve(all, &own->slots, (int64_t)1 << bits))
        return false;
    own->bits = bits;
    memset(own->slots.items, 0, sizeof(int64_t) << bits);
    for (int64_t i = first; i < end; i++)
        insert(own, own->list.items[i]);
    return true;
}

/* Appends the cluster to the list, if it is a speck and `seed` is its first voxel. */
static void flood_from(search *all, flood *own, int64_t seed)
{
    const int code = vh_code_at(all->grid, seed);
    vh_speck_list *list = &own->list;
    const int64_t first = list->count + 1;
    int64_t end = first;
    if (!reserve(all, list, end + 1))
        return;
    list->items[end++] = seed;
    if (!rebuild_set(all, own, FIRST_BITS, first, end))
        return;
    for (int64_t next = first; next < end; next++) {
        const bool is_crowded = 2 * (end - first + 6) > (int64_t)1 << own->bits;
        if (!reserve(all, list, end + 6) ||
            (is_crowded && !rebuild_set(all, own, own->bits + 2, first, end)))
            return;
        int64_t neighbours[6];
        const int count = vh_face_neighbours(all->grid->size, list->items[next], neighbours);
        for (int i = 0; i < count; i++) {
            if (vh_code_at(all->grid, neighbours[i]) != code)
                continue;
            if (neighbours[i] < seed)
                return;
            if (insert(own, neighbours[i]))
                list->items[end++] = neighbours[i];
        }
        if (end - first >= all->limit)
            return;
    }
    list->items[list->count] = end - first;
    list->count = end;
}

static bool differs(const uint8_t *low, const uint8_t *high, int64_t back)
{
    return low[-back] != *low || high[-back] != *high;
}

static void search_row(search *all, flood *own, int64_t row)
{
    const int64_t nx = all->grid->size[0], ny = all->grid->size[1];
    const uint8_t *low = all->grid->codes + row * nx,
                  *high = all->grid->high_codes ? all->grid->high_codes + row * nx : low;
    const bool has_above = row % ny > 0, has_behind = row >= ny;
    for (int64_t x = 0; x < nx; x++)
        if ((x == 0 || differs(low + x, high + x, 1)) &&
            (!has_above || differs(low + x, high + x, nx)) &&
            (!has_behind || differs(low + x, high + x, nx * ny)) && !all->failed)
            flood_from(all, own, row * nx + x);
}

voxhom_status vh_find_specks(const voxhom_grid *grid, const voxhom_filter_options *options,
                             vh_speck_list *lists, voxhom_error *error)
{
    search all = {.grid = grid, .limit = options->despeckle, .memory_limit = options->memory_limit};
    const int64_t rows = grid->size[1] * grid->size[2];
    const int64_t batch = options->threads * vh_most(1, BATCH_VOXELS / grid->size[0]);
    voxhom_status status = VOXHOM_OK;
    for (int64_t first = 0; first < rows && !status; first += batch) {
        const int64_t end = vh_least(first + batch, rows);
#pragma omp parallel num_threads(options->threads)
        {
            flood own = {.list = lists[omp_get_thread_num()]};
#pragma omp for schedule(dynamic, 16)
            for (int64_t row = first; row < end; row++)
                search_row(&all, &own, row);
            lists[omp_get_thread_num()] = own.list;
            all.bytes -= (uint64_t)own.slots.capacity * sizeof(int64_t);
            free(own.slots.items);
        }
        status = all.failed
                     ? VH_FAIL(error, VOXHOM_NO_MEMORY,
                               "out of memory for the specks; despeckle a smaller size, "
                               "take the median first, or crop or bin the scan")
                     : vh_filter_report(options, "despeckling", (double)end / (double)rows, error);
    }
    return status;
}
