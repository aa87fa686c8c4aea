/* Joins runs into the pieces that hang together inside a slab, and lists their contacts across its
 * faces. */
#include "libcore/grid/clusters/clusters.h"
#include "libcore/grid/clusters/seams.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

typedef struct {
    const vh_medium *medium;
    vh_clusters *clusters;
    int reach;       /* 1 where edges and corners join too */
    int64_t *leader; /* a run's; in the end the number of its piece */
    vh_contact *contacts, last;
    int64_t contact_count;
} search;

/* The rows before a row that it can touch: first by faces, then by edges alone. */
static const struct {
    int y, z;
} earlier_rows[] = {{-1, 0}, {0, -1}, {-1, -1}, {1, -1}};

static const int64_t *runs_of(const search *s, int64_t y, int64_t z)
{
    return s->clusters->row_start + z * s->medium->size[1] + y;
}

static int64_t root_of(int64_t *leader, int64_t run)
{
    while (leader[run] != run)
        run = leader[run] = leader[leader[run]];
    return run;
}

static bool are_insulated(const search *s, int64_t a, int64_t b)
{
    const uint16_t *body = s->clusters->body;
    return body && isinf(vh_resistance_between(s->medium->interfaces, body[a], body[b]));
}

static void unite(search *s, int64_t a, int64_t b, vh_contact how)
{
    (void)how;
    if (are_insulated(s, a, b))
        return;
    a = root_of(s->leader, a);
    b = root_of(s->leader, b);
    s->leader[a > b ? a : b] = a < b ? a : b;
}

/* Only counts while there is no room for the contacts. */
static void record(search *s, int64_t a, int64_t b, vh_contact contact)
{
    if (are_insulated(s, a, b))
        return;
    contact.piece[0] = s->leader[a];
    contact.piece[1] = s->leader[b];
    if (s->contact_count > 0 && memcmp(&contact, &s->last, sizeof contact) == 0)
        return;
    if (s->contacts)
        s->contacts[s->contact_count] = contact;
    s->contact_count++;
    s->last = contact;
}

static inline void pair_runs(search *s, const int64_t *row, const int64_t *other, vh_contact how,
                             void (*touch)(search *, int64_t, int64_t, vh_contact))
{
    const vh_run *runs = s->clusters->runs;
    for (int64_t a = row[0], b = other[0]; a < row[1] && b < other[1];) {
        if (runs[a].start < runs[b].end + s->reach && runs[b].start < runs[a].end + s->reach)
            touch(s, a, b, how);
        const bool a_ends_first = runs[a].end < runs[b].end;
        a += a_ends_first;
        b += !a_ends_first;
    }
}

/* Joins plane z within itself, or to the plane below. */
static void join_plane(search *s, int64_t z, int depth)
{
    const vh_run *runs = s->clusters->runs;
    for (int64_t y = 0; s->clusters->body && depth == 0 && y < s->medium->size[1]; y++)
        for (int64_t run = *runs_of(s, y, z) + 1; run < *runs_of(s, y + 1, z); run++)
            if (runs[run - 1].end == runs[run].start)
                unite(s, run - 1, run, (vh_contact){0});
    for (int64_t y = 0; y < s->medium->size[1]; y++)
        for (int i = 0; i < 2 + 2 * s->reach; i++) {
            const int64_t j = y + earlier_rows[i].y;
            if (earlier_rows[i].z == -depth && j >= 0 && j < s->medium->size[1])
                pair_runs(s, runs_of(s, y, z), runs_of(s, j, z - depth), (vh_contact){0}, unite);
        }
}

static void find_pieces(search *s)
{
    const int64_t planes = s->medium->slab.count;
    const int parts = s->medium->threads;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        const vh_slab mine = vh_slab_of(planes, part, parts);
        for (int64_t z = mine.first; z < mine.first + mine.count; z++) {
            for (int64_t run = *runs_of(s, 0, z); run < *runs_of(s, 0, z + 1); run++)
                s->leader[run] = run;
            for (int depth = 0; depth <= (z > mine.first); depth++)
                join_plane(s, z, depth);
        }
    }
    for (int part = 1; part < parts; part++)
        if (vh_slab_of(planes, part, parts).count > 0)
            join_plane(s, vh_slab_of(planes, part, parts).first, 1);

    const vh_comm *comm = s->medium->comm;
    int64_t *leader = s->leader;
    for (int64_t run = *runs_of(s, 0, 0), end = *runs_of(s, 0, planes); run < end; run++)
        leader[run] =
            leader[run] == run ? run + ((int64_t)comm->rank << VH_RANK_SHIFT) : leader[leader[run]];
    const int64_t top = *runs_of(s, 0, planes - 1);
    const int64_t sent = vh_medium_has_plane(s->medium, planes) ? *runs_of(s, 0, planes) - top : 0;
    comm->shift(comm, 1, leader + top, (size_t)sent * sizeof *leader, leader,
                (size_t)*runs_of(s, 0, 0) * sizeof *leader);
}

/* From the start of one periodic row back to the end of another. */
static void record_wrap(search *s, const int64_t *row, const int64_t *other, vh_contact how)
{
    const vh_run *runs = s->clusters->runs;
    how.winding[0] = -1;
    if (s->medium->bc[0] == VH_PERIODIC && row[0] < row[1] && other[0] < other[1] &&
        runs[row[0]].start == 0 && runs[other[1] - 1].end == s->medium->size[0])
        record(s, row[0], other[1] - 1, how);
}

static void record_plates(search *s, int64_t y, int64_t z)
{
    const vh_medium *medium = s->medium;
    const int64_t *row = runs_of(s, y, z), at[3] = {0, y, medium->slab.first + z};
    for (int axis = 0; axis < 3 && row[0] < row[1]; axis++)
        for (int upper = 0; upper < 2 && medium->bc[axis] == VH_PLATES; upper++) {
            const vh_contact contact = {.plates = (int16_t)(1 << (2 * axis + upper))};
            const int64_t outer = upper ? row[1] - 1 : row[0],
                          face = upper ? medium->size[axis] - 1 : 0;
            const vh_run run = s->clusters->runs[outer];
            if (axis == 0 && run.start <= face && face < run.end)
                record(s, outer, outer, contact);
            for (int64_t r = row[0]; axis > 0 && at[axis] == face && r < row[1]; r++)
                record(s, r, r, contact);
        }
}

static void record_row(search *s, int64_t y, int64_t z)
{
    const vh_medium *medium = s->medium;
    const int64_t *row = runs_of(s, y, z), ny = medium->size[1];
    record_plates(s, y, z);
    record_wrap(s, row, row, (vh_contact){0});
    for (int i = 0; i < 2 + 2 * s->reach; i++) {
        const int64_t j = y + earlier_rows[i].y, k = z + earlier_rows[i].z;
        const vh_contact how = {.winding = {0, (int16_t)((j >= ny) - (j < 0)),
                                            (int16_t) - (medium->slab.first + k < 0)}};
        if (how.winding[1] && medium->bc[1] != VH_PERIODIC)
            continue;
        const int64_t *other = runs_of(s, (j + ny) % ny, k);
        if (how.winding[1] || k < 0)
            pair_runs(s, row, other, how, record);
        if (s->reach) {
            record_wrap(s, row, other, how);
            record_wrap(
                s, other, row,
                (vh_contact){.winding = {0, (int16_t)-how.winding[1], (int16_t)-how.winding[2]}});
        }
    }
}

static void record_contacts(search *s)
{
    s->contact_count = 0;
    for (int64_t z = 0; z < s->medium->slab.count; z++)
        for (int64_t y = 0; y < s->medium->size[1]; y++)
            record_row(s, y, z);
}

static bool find_clusters(search *s, vh_arena *arena, vh_arena *own, const vh_loading *loading)
{
    const vh_comm *comm = s->medium->comm;
    const int64_t first = (int64_t)comm->rank << VH_RANK_SHIFT,
                  runs = *runs_of(s, 0, s->medium->slab.count);
    int32_t *cluster = s->clusters->cluster;
    s->leader = VH_NEW(own, int64_t, runs);
    if (!vh_arena_agreed(own, comm))
        return false;
    find_pieces(s);
    record_contacts(s);
    s->contacts = VH_NEW(own, vh_contact, s->contact_count);
    if (!vh_arena_agreed(own, comm))
        return false;
    record_contacts(s);
    if (!vh_seams_resolve(s->clusters, arena, s->medium, s->contacts, s->contact_count, loading))
        return false;
    for (int64_t run = *runs_of(s, 0, 0); run < runs; run++)
        cluster[run] = cluster[s->leader[run] - first];
    return true;
}

bool vh_clusters_find(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium,
                      bool by_corners, const vh_loading *loading)
{
    *clusters = (vh_clusters){0};
    if (!vh_comm_all(medium->comm, vh_runs_list(clusters, arena, medium)))
        return false;
    vh_arena own = {0};
    search s = {.medium = medium, .clusters = clusters, .reach = by_corners};
    const bool is_found = find_clusters(&s, arena, &own, loading);
    vh_arena_release(&own);
    if (is_found)
        vh_runs_prune(clusters, medium, loading->count);
    return is_found;
}
