/* A union-find that knows in which copy of the cell each piece lies. Where a contact closes a loop
 * that ends in another copy, the cluster winds round the cell, as it does in the mirrored cell if
 * it joins two plates. It carries each load that strains its windings. Every rank works through all
 * contacts. */
#include "libcore/grid/clusters/seams.h"
#include "libcore/base/symmetric.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t id; /* first, for the sort */
    int64_t leader, size;
    int64_t offset[3];  /* cells from the leader */
    double windings[6]; /* the sum of w w' over them, each of length 1 */
    unsigned loads, plates;
    int32_t cluster;
} piece;

static int compare_contacts(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(vh_contact));
}

static int compare_ids(const void *a, const void *b)
{
    const int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

/* Sorts, and returns how many different elements now lead the array. */
static int64_t sort_unique(void *array, int64_t count, size_t size,
                           int (*compare)(const void *, const void *))
{
    char *bytes = array;
    int64_t kept = 0;
    qsort(array, (size_t)count, size, compare);
    for (int64_t i = 0; i < count; i++)
        if (kept == 0 || compare(bytes + (size_t)(kept - 1) * size, bytes + (size_t)i * size) != 0)
            memmove(bytes + (size_t)kept++ * size, bytes + (size_t)i * size, size);
    return kept;
}

static vh_contact *gather_contacts(const vh_comm *comm, vh_arena *arena, vh_contact *mine,
                                   int64_t *count)
{
    double *counts = VH_NEW(arena, double, comm->size);
    size_t *bytes = VH_NEW(arena, size_t, comm->size);
    if (!vh_arena_agreed(arena, comm))
        return NULL;
    counts[comm->rank] = (double)sort_unique(mine, *count, sizeof *mine, compare_contacts);
    comm->sum(comm, counts, (size_t)comm->size);
    int64_t before = 0;
    *count = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        before = rank == comm->rank ? *count : before;
        *count += (int64_t)counts[rank];
        bytes[rank] = (size_t)counts[rank] * sizeof *mine;
    }
    vh_contact *all = VH_NEW(arena, vh_contact, *count);
    if (!vh_arena_agreed(arena, comm))
        return NULL;
    memcpy(all + before, mine, bytes[comm->rank]);
    comm->gather(comm, all, bytes);
    return all;
}

/* Adds `sign` times the piece's offset from its root to `offset`. */
static piece *root_of(piece *pieces, piece *p, int sign, int64_t offset[3])
{
    for (; pieces + p->leader != p; p = pieces + p->leader)
        for (int axis = 0; axis < 3; axis++)
            offset[axis] += sign * p->offset[axis];
    return p;
}

static void add_winding(const vh_medium *medium, const int64_t cells[3], piece *root)
{
    double w[3], square = 0;
    for (int axis = 0; axis < 3; axis++) {
        w[axis] = (double)(cells[axis] * medium->size[axis]) * medium->spacing[axis];
        square += w[axis] * w[axis];
    }
    for (int i = 0; i < 3 && square > 0; i++)
        for (int j = i; j < 3; j++)
            root->windings[vh_voigt(i, j)] += w[i] * w[j] / square;
}

/* Whether S g, or for a strain S E S, is not 0. A body may turn, so a strain has to change the
 * length of a winding, or the angle between two. */
static bool is_strained(const double s[6], const double *mean, int components)
{
    const int terms = components == 3 ? 3 : 9;
    for (int entry = 0; entry < terms; entry++) {
        double sum = 0, scale = 0;
        for (int k = 0; k < terms; k++) {
            const int i = k % 3, j = k / 3;
            const double load = components == 3 ? mean[i]
                                                : mean[vh_voigt(i, j)] * (i == j ? 1 : 0.5) *
                                                      s[vh_voigt(j, entry / 3)];
            sum += s[vh_voigt(entry % 3, i)] * load;
            scale += fabs(s[vh_voigt(entry % 3, i)] * load);
        }
        if (fabs(sum) > 1e-13 * scale)
            return true;
    }
    return false;
}

static unsigned loads_of(const piece *root, const vh_loading *loading)
{
    double windings[6];
    for (int i = 0; i < 6; i++)
        windings[i] = root->windings[i] + (i < 3 && (root->plates >> 2 * i & 3) == 3);
    unsigned loads = 0;
    for (int load = 0; load < loading->count; load++)
        loads |= (unsigned)is_strained(windings, loading->mean[load], loading->components) << load;
    return loads;
}

static void join(const vh_medium *medium, piece *pieces, int64_t count, vh_contact contact)
{
    int64_t gap[3] = {contact.winding[0], contact.winding[1], contact.winding[2]};
    piece *roots[2];
    for (int i = 0; i < 2; i++)
        roots[i] = root_of(
            pieces, bsearch(&contact.piece[i], pieces, (size_t)count, sizeof *pieces, compare_ids),
            1 - 2 * i, gap);
    roots[0]->plates |= (unsigned)contact.plates;
    if (roots[0] == roots[1]) {
        add_winding(medium, gap, roots[0]);
        return;
    }
    const int small = roots[1]->size <= roots[0]->size;
    piece *child = roots[small], *parent = roots[1 - small];
    child->leader = parent - pieces;
    for (int axis = 0; axis < 3; axis++)
        child->offset[axis] = small ? gap[axis] : -gap[axis];
    parent->size += child->size;
    for (int i = 0; i < 6; i++)
        parent->windings[i] += child->windings[i];
    parent->plates |= child->plates;
}

static piece *list_pieces(vh_arena *arena, const vh_contact *contacts, int64_t contact_count,
                          int64_t *count)
{
    int64_t *ids = VH_NEW(arena, int64_t, 2 * contact_count);
    if (!ids)
        return NULL;
    for (int64_t i = 0; i < 2 * contact_count; i++)
        ids[i] = contacts[i / 2].piece[i % 2];
    *count = sort_unique(ids, 2 * contact_count, sizeof *ids, compare_ids);
    piece *pieces = VH_NEW(arena, piece, *count);
    for (int64_t i = 0; pieces && i < *count; i++)
        pieces[i] = (piece){.id = ids[i], .leader = i, .size = 1};
    return pieces;
}

static void number_clusters(vh_clusters *clusters, int rank, piece *pieces, int64_t count,
                            const vh_loading *loading)
{
    clusters->count = 1;
    for (int64_t i = 0; i < count; i++) {
        int64_t unused[3] = {0};
        piece *root = root_of(pieces, &pieces[i], 0, unused);
        if (!root->cluster)
            root->loads = loads_of(root, loading);
        if (root->loads && !root->cluster) {
            root->cluster = clusters->count++;
            clusters->loads[root->cluster] = (uint8_t)root->loads;
        }
        if (pieces[i].id >> VH_RANK_SHIFT == rank)
            clusters->cluster[pieces[i].id - ((int64_t)rank << VH_RANK_SHIFT)] = root->cluster;
    }
}

bool vh_seams_resolve(vh_clusters *clusters, vh_arena *arena, const vh_medium *medium,
                      vh_contact *contacts, int64_t contact_count, const vh_loading *loading)
{
    vh_arena own = {0};
    int64_t piece_count = 0;
    const vh_contact *all = gather_contacts(medium->comm, &own, contacts, &contact_count);
    piece *pieces = all ? list_pieces(&own, all, contact_count, &piece_count) : NULL;
    clusters->loads = piece_count < INT32_MAX ? VH_NEW(arena, uint8_t, piece_count + 1) : NULL;
    const bool is_ready = vh_comm_all(medium->comm, pieces && clusters->loads);
    for (int64_t i = 0; is_ready && i < contact_count; i++)
        join(medium, pieces, piece_count, all[i]);
    if (is_ready)
        number_clusters(clusters, medium->comm->rank, pieces, piece_count, loading);
    vh_arena_release(&own);
    return is_ready;
}
