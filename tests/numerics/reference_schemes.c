/* The three schemes as quadrature points. */
#include "tests/numerics/reference_model.h"

#include <math.h>
#include <stdlib.h>

enum {
    FIXED = -1
};

static point *add_point(model *m, real voxel_share, int voxel, int other_voxel)
{
    point *p = &m->points[m->point_count++];
    *p = (point){.weight = voxel_share / voxel_count(m->specimen),
                 .voxels = {voxel, other_voxel},
                 .first = m->term_count,
                 .end = m->term_count};
    return p;
}

static void add_point_of_voxel(model *m, real voxel_share, int voxel)
{
    point *p = add_point(m, voxel_share, voxel, voxel);
    for (int ij = 0; ij < 9; ij++)
        p->conductivity[ij / 3][ij % 3] = conductivity_at(m->specimen, voxel, ij / 3, ij % 3);
}

/* Adds to the last point. */
static void add_term(model *m, int node, const real gradient[3])
{
    if (node == FIXED || m->unknown_of[node] == FIXED)
        return;
    if (!m->unknown_of[node])
        m->unknown_of[node] = ++m->unknown_count;
    m->terms[m->term_count++] =
        (term){m->unknown_of[node] - 1, {gradient[0], gradient[1], gradient[2]}};
    m->points[m->point_count - 1].end = m->term_count;
}

/* Between two voxels' centres, or over half a voxel where one end is a FIXED plate. */
static void add_link(model *m, int axis, int low, int high)
{
    const int a = low == FIXED ? high : low, b = high == FIXED ? low : high;
    const real length = low == FIXED || high == FIXED ? 0.5L : 1;
    const real ka = conductivity_at(m->specimen, a, axis, axis);
    const real kb = conductivity_at(m->specimen, b, axis, axis);
    add_point(m, length, a, b)->conductivity[axis][axis] = 2 * ka * kb / (ka + kb);
    real gradient[3] = {0};
    gradient[axis] = 1 / (length * m->specimen->voxel_size[axis]);
    add_term(m, high, gradient);
    gradient[axis] = -gradient[axis];
    add_term(m, low, gradient);
}

static void add_finite_volumes(model *m)
{
    const specimen *s = m->specimen;
    for (int v = 0; v < voxel_count(s); v++)
        m->unknown_of[v] = m->roles[v].grounded ? FIXED : 0;
    FOR_EACH_VOXEL (s, v, at) {
        for (int a = 0; a < 3 && m->roles[v].loads; a++) {
            const bool last = at[a] == s->size[a] - 1;
            const int next = voxel_beside(s, at, a, 1);
            if (m->edges[a] == EDGE_PLATE && at[a] == 0)
                add_link(m, a, FIXED, v);
            if (m->edges[a] == EDGE_PLATE && last)
                add_link(m, a, v, FIXED);
            if ((!last || m->edges[a] == EDGE_WRAPS) && m->roles[next].loads)
                add_link(m, a, v, next);
        }
    }
}

/* Bit a of `corner` is its side along axis a. */
static int node_at_corner(const model *m, const int at[3], int corner)
{
    int node = 0;
    for (int a = 2; a >= 0; a--) {
        const int n = m->specimen->size[a], i = at[a] + (corner >> a & 1);
        if (m->edges[a] == EDGE_PLATE && (i == 0 || i == n))
            return FIXED;
        node = node * (n + 1) + (m->edges[a] == EDGE_WRAPS ? i % n : i);
    }
    return node;
}

/* Of a corner's trilinear shape function, at the Gauss point nearest to the corner `gauss`. */
static void shape_gradient(const specimen *s, int corner, int gauss, real gradient[3])
{
    real factor[3];
    for (int a = 0; a < 3; a++)
        factor[a] = 0.5L + ((corner ^ gauss) >> a & 1 ? -0.5L : 0.5L) / sqrtl(3);
    for (int a = 0; a < 3; a++)
        gradient[a] = (corner >> a & 1 ? 1 : -1) * factor[(a + 1) % 3] * factor[(a + 2) % 3] /
                      s->voxel_size[a];
}

static void add_finite_elements(model *m)
{
    FOR_EACH_VOXEL (m->specimen, v, at)
        if (m->roles[v].grounded)
            m->unknown_of[node_at_corner(m, at, 0)] = FIXED;
    FOR_EACH_VOXEL (m->specimen, v, at) {
        for (int gauss = 0; gauss < 8 && m->roles[v].loads; gauss++) {
            add_point_of_voxel(m, 0.125L, v);
            for (int corner = 0; corner < 8; corner++) {
                real gradient[3];
                shape_gradient(m->specimen, corner, gauss, gradient);
                add_term(m, node_at_corner(m, at, corner), gradient);
            }
        }
    }
}

/* The potential is a sum of Hartley waves, cos + sin, of which each frequency has one. */
static void add_wave(model *m, int node, const int index[3], const int at[3])
{
    const specimen *s = m->specimen;
    real angle = 0, gradient[3];
    for (int a = 0; a < 3; a++) {
        if (2 * index[a] == s->size[a])
            return;
        const int frequency = 2 * index[a] < s->size[a] ? index[a] : index[a] - s->size[a];
        angle += 2 * M_PIl * (frequency * at[a] % s->size[a]) / s->size[a];
        gradient[a] = frequency / ((real)s->size[a] * s->voxel_size[a]);
    }
    const real slope = cosl(angle) - sinl(angle);
    add_term(m, node, (real[]){gradient[0] * slope, gradient[1] * slope, gradient[2] * slope});
}

static void add_collocation(model *m)
{
    m->unknown_of[0] = FIXED;
    FOR_EACH_VOXEL (m->specimen, v, at) {
        add_point_of_voxel(m, 1, v);
        FOR_EACH_VOXEL (m->specimen, node, index)
            add_wave(m, node, index, at);
    }
}

model model_create(const specimen *s, const voxhom_options *options, int plate_axis)
{
    const size_t n = voxel_count(s);
    const bool spectral = options->scheme == VOXHOM_SCHEME_SPECTRAL;
    model m = {.specimen = s,
               .roles = calloc(n, sizeof(voxel_role)),
               .points = malloc(8 * n * sizeof(point)),
               .terms = malloc((spectral ? n : 64) * n * sizeof(term)),
               .unknown_of = calloc(8 * n, sizeof(int))};
    const bool sealed = plate_axis >= 0 && options->sides == VOXHOM_SIDES_SEALED;
    for (int a = 0; a < 3; a++)
        m.edges[a] = a == plate_axis ? EDGE_PLATE : sealed ? EDGE_SEALED : EDGE_WRAPS;
    find_roles(&m, options->scheme == VOXHOM_SCHEME_FE);
    if (spectral)
        add_collocation(&m);
    else if (options->scheme == VOXHOM_SCHEME_FE)
        add_finite_elements(&m);
    else
        add_finite_volumes(&m);
    return m;
}

void model_destroy(model *m)
{
    free(m->roles);
    free(m->points);
    free(m->terms);
    free(m->unknown_of);
}
