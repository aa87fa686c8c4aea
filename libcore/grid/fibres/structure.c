/* The tensor is summed over cells of a few voxels, smoothed there, and interpolated back. */
#include "libcore/grid/fibres/structure.h"
#include "libcore/base/symmetric.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

#define WINDOW 0.5      /* the Gaussian's sigma, in radii */
#define LEAST_SIGMA 1.4 /* in voxels */

enum {
    EDGE = 2,  /* voxels that the gradient reaches */
    REACH = 4, /* cells that the window reaches */
    TAPS = 2 * REACH + 1,
    SUMS = 10 /* the gradient's six products, itself, and its length */
};

typedef struct {
    float of[SUMS];
} tensor;

typedef struct {
    const voxhom_grid *grid;
    const vh_fibre_field *field;
    int cell[3];         /* voxels along each axis */
    float taps[3][TAPS]; /* of the window */
    float per_length[3]; /* one over the voxel's edges, at most 1 */
    int64_t cells[3];    /* along z, those held here */
    int64_t first_layer; /* of those, among all */
    tensor *tensors;
} search;

static void plan_cells(search *s)
{
    const voxhom_grid *grid = s->grid;
    const double *h = grid->voxel_size;
    for (int axis = 0; axis < 3; axis++) {
        const double sigma = fmax(WINDOW * s->field->radius[axis], LEAST_SIGMA);
        const int cell = s->cell[axis] = (int)fmax(2, ceil(sigma / 1.6));
        /* The cells and the interpolation blur too. */
        const double variance = sigma * sigma / (cell * cell) - 0.25;
        for (int i = 0; i < TAPS; i++)
            s->taps[axis][i] = (float)exp(-0.5 * (i - REACH) * (i - REACH) / variance);
        s->per_length[axis] = (float)(vh_shortest_edge(grid) / h[axis]);
        s->cells[axis] = (grid->size[axis] + cell - 1) / cell;
    }
    const vh_slab planes = s->field->planes;
    const int64_t first = planes.first / s->cell[2] - REACH - 1,
                  end = (planes.first + planes.count - 1) / s->cell[2] + REACH + 2;
    s->first_layer = first > 0 ? first : 0;
    s->cells[2] = (end < s->cells[2] ? end : s->cells[2]) - s->first_layer;
}

/* Near a face the gradient would see the fibres' mirror images. */
static int64_t margin_of(int64_t size)
{
    return size > 8 * (int64_t)EDGE ? EDGE : 0;
}

/* ---- The gradient: about that of a Gaussian of sigma 0.85, in five taps ---- */

/* Fibres of different labels are parted by a gap. */
static void mark_row(const search *s, int64_t y, int64_t z, int16_t *restrict out)
{
    const uint16_t *row = vh_padded_row(&s->field->labels, y, z) - EDGE,
                   *south = row - s->field->labels.stride[1],
                   *below = row - s->field->labels.stride[2];
    for (int64_t x = 0, n = s->grid->size[0] + 2 * (int64_t)EDGE; x < n; x++)
        out[x] = (int16_t)((row[x] != 0) & ((row[x - 1] == 0) | (row[x - 1] == row[x])) &
                           ((south[x] == 0) | (south[x] == row[x])) &
                           ((below[x] == 0) | (below[x] == row[x])));
}

static void smooth(const int16_t *restrict in, int64_t step, int64_t n, int16_t *restrict out)
{
    for (int64_t x = 0; x < n; x++)
        out[x] = (int16_t)(in[x] + in[x + 4 * step] + 7 * (in[x + step] + in[x + 3 * step]) +
                           14 * in[x + 2 * step]);
}

static void differentiate(const int16_t *restrict in, int64_t step, int64_t n,
                          int16_t *restrict out)
{
    for (int64_t x = 0; x < n; x++)
        out[x] = (int16_t)(in[x + 4 * step] - in[x] + 4 * (in[x + 3 * step] - in[x + step]));
}

/* Within the fibres alone, which keeps neighbours out of each other's window. */
static void add_products(const search *s, const uint16_t *labels, const int16_t *gradient,
                         int64_t pitch, tensor *cells)
{
    const int64_t n = s->grid->size[0];
    for (int64_t x = margin_of(n); x < n - margin_of(n); x++) {
        if (!labels[x] || !(gradient[x] | gradient[pitch + x] | gradient[2 * pitch + x]))
            continue;
        const float gx = (float)gradient[x] * s->per_length[0],
                    gy = (float)gradient[pitch + x] * s->per_length[1],
                    gz = (float)gradient[2 * pitch + x] * s->per_length[2];
        const float terms[SUMS] = {
            gx * gx, gy * gy, gz * gz, gy * gz, gx * gz,
            gx * gy, gx,      gy,      gz,      sqrtf(gx * gx + gy * gy + gz * gz)};
        float *sums = cells[(int32_t)x / s->cell[0]].of;
        for (int i = 0; i < SUMS; i++)
            sums[i] += terms[i];
    }
}

static int64_t padded_area(const voxhom_grid *grid)
{
    return (grid->size[0] + 2 * (int64_t)EDGE) * (grid->size[1] + 2 * (int64_t)EDGE);
}

/* z counts in the whole grid. `scratch` has three padded planes. */
static void add_plane(const search *s, int64_t z, int16_t *scratch, tensor *layer)
{
    const int64_t nx = s->grid->size[0], ny = s->grid->size[1], pitch = nx + 2 * (int64_t)EDGE;
    int16_t *plain = scratch, *rising = plain + padded_area(s->grid),
            *rows = rising + padded_area(s->grid), *gradient = rows + pitch;
    for (int64_t y = 0; y < ny + 2 * (int64_t)EDGE; y++) {
        for (int k = 0; k < 5; k++)
            mark_row(s, y - EDGE, z - s->grid->slab.first + k - EDGE, rows + k * pitch);
        smooth(rows, pitch, pitch, plain + y * pitch);
        differentiate(rows, pitch, pitch, rising + y * pitch);
    }
    for (int64_t y = margin_of(ny); y < ny - margin_of(ny); y++) {
        for (int axis = 0; axis < 3; axis++) {
            (axis == 1 ? differentiate : smooth)((axis == 2 ? rising : plain) + y * pitch, pitch,
                                                 pitch, rows);
            (axis == 0 ? differentiate : smooth)(rows, 1, nx, gradient + axis * pitch);
        }
        add_products(s, vh_padded_row(&s->field->labels, y, z - s->grid->slab.first), gradient,
                     pitch, layer + y / s->cell[1] * s->cells[0]);
    }
}

/* ---- The window ---- */

/* In place, along an axis of `count` runs of `length` tensors, `stride` apart. */
static void blur(const float taps[TAPS], tensor *first, int64_t count, int64_t length,
                 int64_t stride, tensor *copy)
{
    for (int64_t i = 0; i < count; i++)
        memcpy(copy + i * length, first + i * stride, (size_t)length * sizeof *copy);
    for (int64_t i = 0; i < count; i++) {
        float *restrict out = memset(first + i * stride, 0, (size_t)length * sizeof *copy);
        for (int64_t j = i > REACH ? i - REACH : 0; j <= i + REACH && j < count; j++) {
            const float *restrict in = (const float *)(copy + j * length),
                                  tap = taps[j - i + REACH];
            for (int64_t k = 0; k < SUMS * length; k++)
                out[k] += tap * in[k];
        }
    }
}

static void sum_layer(const search *s, int64_t layer, void *scratch)
{
    const int64_t nx = s->cells[0], ny = s->cells[1], nz = s->grid->size[2];
    const int64_t first = (s->first_layer + layer) * s->cell[2];
    tensor *cells = s->tensors + layer * nx * ny;
    for (int64_t z = first; z < first + s->cell[2]; z++)
        if (z >= margin_of(nz) && z < nz - margin_of(nz))
            add_plane(s, z, scratch, cells);
    for (int64_t y = 0; y < ny; y++)
        blur(s->taps[0], cells + y * nx, nx, 1, 1, scratch);
    blur(s->taps[1], cells, ny, nx, nx, scratch);
}

/* ---- The directions ---- */

/* The least eigenvector leads in the adjugate, and alone in a high power of that. Returns the
 * adjugate's trace. */
static double least_axis(const double t[6], double axis[3])
{
    double a[6] = {t[1] * t[2] - t[3] * t[3], t[0] * t[2] - t[4] * t[4], t[0] * t[1] - t[5] * t[5],
                   t[4] * t[5] - t[0] * t[3], t[3] * t[5] - t[1] * t[4], t[3] * t[4] - t[2] * t[5]};
    const double trace = a[0] + a[1] + a[2], per_trace = 1 / trace;
    for (int i = 0; i < 6; i++)
        a[i] *= per_trace;
    for (int round = 0; round < 4; round++) {
        const double square[6] = {
            a[0] * a[0] + a[5] * a[5] + a[4] * a[4], a[5] * a[5] + a[1] * a[1] + a[3] * a[3],
            a[4] * a[4] + a[3] * a[3] + a[2] * a[2], a[5] * a[4] + a[3] * (a[1] + a[2]),
            a[5] * a[3] + a[4] * (a[0] + a[2]),      a[4] * a[3] + a[5] * (a[0] + a[1])};
        memcpy(a, square, sizeof a);
    }
    const int row = a[0] > a[1] && a[0] > a[2] ? 0 : a[1] > a[2] ? 1 : 2;
    for (int i = 0; i < 3; i++)
        axis[i] = a[vh_voigt(row, i)];
    const double per_length = 1 / sqrt(axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2]);
    for (int i = 0; i < 3; i++)
        axis[i] *= per_length;
    return trace;
}

static uint8_t as_byte(double share)
{
    return share < 1 ? (uint8_t)(256 * (share > 0 ? share : 0)) : 255;
}

static vh_local_fibre read_tensor(const search *s, const float sums[SUMS])
{
    const double scale = 1 / ((double)sums[0] + sums[1] + sums[2] + 1e-30);
    double t[6], d[3], td[3];
    for (int i = 0; i < 6; i++)
        t[i] = scale * sums[i];
    /* A single slice cannot show a direction out of its plane, unless there is none within it. */
    for (int axis = 0; axis < 3; axis++)
        t[axis] += s->grid->size[axis] == 1 ? 0.25 : 1e-6 * (3 - axis);
    const double minors = least_axis(t, d);
    vh_symmetric_times(t, d, td);
    const double least = d[0] * td[0] + d[1] * td[1] + d[2] * td[2],
                 others = t[0] + t[1] + t[2] - least;
    const double next = (others - sqrt(fabs(others * others - 4 * (minors - least * others)))) / 2;
    const double along = d[0] * sums[6] + d[1] * sums[7] + d[2] * sums[8],
                 square = sums[6] * sums[6] + sums[7] * sums[7] + sums[8] * sums[8];
    return (vh_local_fibre){vh_direction_of(d[0], d[1], d[2]), as_byte(least / next),
                            as_byte(sqrt(fabs(square - along * along)) / (sums[9] + 1e-30))};
}

/* The two cells whose centres lie round a voxel, and the second's weight. */
typedef struct {
    int64_t at[2];
    float weight;
} bracket;

static bracket cells_round(const search *s, int axis, int64_t voxel)
{
    const int64_t first = axis == 2 ? s->first_layer : 0, last = s->cells[axis] - 1;
    const double place = fmax(((double)voxel + 0.5) / s->cell[axis] - 0.5, 0);
    const int64_t below = (int64_t)place - first;
    return (bracket){{below, below < last ? below + 1 : last}, (float)(place - floor(place))};
}

static void direct_row(const search *s, int64_t y, int64_t z, const bracket *along_x, tensor *line,
                       vh_local_fibre *out)
{
    const bracket by = cells_round(s, 1, y), bz = cells_round(s, 2, z);
    float *restrict sums = memset(line, 0, (size_t)s->cells[0] * sizeof *line);
    for (int i = 0; i < 4; i++) {
        const float weight =
            (i % 2 ? by.weight : 1 - by.weight) * (i / 2 ? bz.weight : 1 - bz.weight);
        const float *in =
            (const float *)(s->tensors + (bz.at[i / 2] * s->cells[1] + by.at[i % 2]) * s->cells[0]);
        for (int64_t k = 0; k < SUMS * s->cells[0]; k++)
            sums[k] += weight * in[k];
    }
    const uint16_t *fibres = vh_padded_row(&s->field->labels, y, z - s->grid->slab.first);
    for (int64_t x = 0; x < s->grid->size[0]; x++) {
        if (!fibres[x])
            continue;
        const bracket bx = along_x[x];
        tensor here;
        for (int i = 0; i < SUMS; i++)
            here.of[i] = (1 - bx.weight) * line[bx.at[0]].of[i] + bx.weight * line[bx.at[1]].of[i];
        out[x] = read_tensor(s, here.of);
    }
}

static void fill_field(const search *s, bracket *along_x, const vh_scratch *scratch)
{
    const vh_fibre_field *field = s->field;
    const int64_t nx = s->grid->size[0], ny = s->grid->size[1], *cells = s->cells;
    for (int64_t x = 0; x < nx; x++)
        along_x[x] = cells_round(s, 0, x);
    VH_PARALLEL(field->threads)
    for (int64_t layer = 0; layer < cells[2]; layer++)
        sum_layer(s, layer, vh_scratch_mine(scratch));
    VH_PARALLEL(field->threads)
    for (int64_t y = 0; y < cells[1]; y++)
        blur(s->taps[2], s->tensors + y * cells[0], cells[2], cells[0], cells[0] * cells[1],
             vh_scratch_mine(scratch));
    VH_PARALLEL(field->threads)
    for (int64_t row = 0; row < ny * field->planes.count; row++)
        direct_row(s, row % ny, field->planes.first + row / ny, along_x, vh_scratch_mine(scratch),
                   field->voxels + row * nx);
}

bool vh_structure_tensor(vh_fibre_field *field, vh_arena *arena, const uint16_t *of_code, int depth)
{
    const voxhom_grid *grid = field->grid;
    search s = {.grid = grid, .field = field};
    plan_cells(&s);
    vh_arena own = {0};
    const int64_t *cells = s.cells, rows = cells[1] > cells[2] ? cells[1] : cells[2];
    s.tensors = VH_NEW(&own, tensor, cells[0] * cells[1] * cells[2]);
    bracket *along_x = VH_NEW(&own, bracket, grid->size[0]);
    const vh_scratch scratch =
        vh_scratch_create(&own, field->threads,
                          cells[0] * rows * (int64_t)sizeof(tensor) +
                              3 * padded_area(grid) * (int64_t)sizeof(int16_t));
    field->voxels =
        VH_NEW(arena, vh_local_fibre, grid->size[0] * grid->size[1] * field->planes.count);
    const int beyond = grid->comm->size > 1 ? depth + (REACH + 2) * s.cell[2] : 0;
    field->labels =
        vh_padded_create(arena, grid, of_code, (const int[]){EDGE + 1, EDGE + 1, beyond + EDGE + 1},
                         (const bool[3]){false}, field->threads);
    const bool has_room = field->labels.origin && vh_arena_agreed(&own, grid->comm);
    if (has_room)
        fill_field(&s, along_x, &scratch);
    vh_arena_release(&own);
    return has_room;
}
