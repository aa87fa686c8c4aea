/* Clusters by flood fill. Each voxel remembers in which copy of the cell it was first reached, and
 * a cluster that reaches a voxel in two copies winds round the axes in which they differ. */
#include "tests/numerics/reference_model.h"

#include <stdlib.h>

typedef struct {
    int at[3]; /* not wrapped into the cell */
    bool seen;
} visit;

typedef struct {
    const model *model;
    visit *visits;
    int *members, member_count;
    unsigned winds, touches_low, touches_high;
} flood;

static void reach(flood *f, const int at[3])
{
    const specimen *s = f->model->specimen;
    int inside[3];
    for (int a = 0; a < 3; a++) {
        inside[a] = (at[a] % s->size[a] + s->size[a]) % s->size[a];
        if (inside[a] != at[a] && f->model->edges[a] != EDGE_WRAPS)
            return;
    }
    const int v = voxel_at(s, inside);
    if (conductivity_at(s, v, 0, 0) == 0)
        return;
    if (!f->visits[v].seen) {
        f->visits[v] = (visit){{at[0], at[1], at[2]}, true};
        f->members[f->member_count++] = v;
    }
    for (int a = 0; a < 3; a++) {
        f->winds |= (unsigned)(f->visits[v].at[a] != at[a]) << a;
        if (f->model->edges[a] == EDGE_PLATE) {
            f->touches_low |= (unsigned)(at[a] == 0) << a;
            f->touches_high |= (unsigned)(at[a] == s->size[a] - 1) << a;
        }
    }
}

static void spread(flood *f, bool at_corners)
{
    for (int next = 0; next < f->member_count; next++) {
        const int *at = f->visits[f->members[next]].at;
        for (int n = 0; n < 27; n++) {
            const int x = n % 3 - 1, y = n / 3 % 3 - 1, z = n / 9 - 1;
            if (at_corners || abs(x) + abs(y) + abs(z) == 1)
                reach(f, (int[]){at[0] + x, at[1] + y, at[2] + z});
        }
    }
}

void find_roles(model *m, bool at_corners)
{
    const bool periodic =
        m->edges[0] == EDGE_WRAPS && m->edges[1] == EDGE_WRAPS && m->edges[2] == EDGE_WRAPS;
    visit *visits = calloc(voxel_count(m->specimen), sizeof *visits);
    int *members = calloc(voxel_count(m->specimen), sizeof *members);
    FOR_EACH_VOXEL (m->specimen, v, at) {
        if (visits[v].seen)
            continue;
        flood f = {.model = m, .visits = visits, .members = members};
        reach(&f, at);
        spread(&f, at_corners);
        for (int i = 0; i < f.member_count; i++)
            m->roles[members[i]] = (voxel_role){
                .loads = periodic ? f.winds : f.touches_low & f.touches_high,
                .grounded = periodic && i == 0,
            };
    }
    free(members);
    free(visits);
}
