/* The tensor is summed over cells of a few voxels, smoothed there, and interpolated back. */
#include "libcore/grid/fibres.h"
#include "libcore/grid/padded.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

#define WINDOW 0.7      /* the Gaussian's sigma, in radii */
#define LEAST_SIGMA 1.5 /* in voxels */
#define MOST_SIGMA 24.0

enum {
    EDGE = 2,  /* voxels that the gradient reaches */
    REACH = 4, /* cells that the window reaches */
    TAPS = 2 * REACH + 1
};

typedef struct {
    float of[6];
} tensor;

typedef struct {
    const voxhom_grid *grid;
    int threads;
    vh_padded fibres;
    int cell[3];         /* voxels along each axis */
    float taps[3][TAPS]; /* of the window */
    float per_length[3]; /* one over the voxel's edges, at most 1 */
    int64_t cells[3];    /* along z, those held here */
    int64_t first_layer; /* of those, among all */
    tensor *tensors;
} search;

static const bool no_wrap[3] = {false, false, false};

/* Twice the volume over the surface, which is two thirds of the voxels' faces. Negative when memory
 * is short. */
static double find_radius(const voxhom_grid *grid, const uint16_t *of_code, int threads)
{
    vh_arena arena = {0};
    const vh_padded fibres =
        vh_padded_create(&arena, grid, of_code, (const int[]){1, 1, 1}, no_wrap, threads);
    int64_t counts[4] = {0};
    const int64_t rows = fibres.origin ? grid->size[1] * grid->slab.count : 0;
#pragma omp parallel for num_threads(threads) reduction(+ : counts[:4])
    for (int64_t i = 0; i < rows; i++) {
        const uint16_t *row = vh_padded_row(&fibres, i % grid->size[1], i / grid->size[1]);
        for (int axis = 0; axis < 4; axis++) {
            const uint16_t *before = row - fibres.stride[axis % 3];
            int32_t count = 0;
            for (int64_t x = 0; axis < 3 && x < grid->size[0]; x++)
                count += (row[x] != before[x]) * ((row[x] != 0) + (before[x] != 0));
            for (int64_t x = 0; axis == 3 && x < grid->size[0]; x++)
                count += row[x] != 0;
            counts[axis] += count;
        }
    }
    vh_arena_release(&arena);
    double sums[4] = {(double)counts[0], (double)counts[1], (double)counts[2], (double)counts[3]};
    grid->comm->sum(grid->comm, sums, 4);
    const double *h = grid->voxel_size;
    return rows ? 3 * sums[3] / fmax(sums[0] / h[0] + sums[1] / h[1] + sums[2] / h[2], 1e-300) : -1;
}

static void plan_cells(search *s, double radius)
{
    const voxhom_grid *grid = s->grid;
    const double *h = grid->voxel_size;
    for (int axis = 0; axis < 3; axis++) {
        const double sigma = fmin(fmax(WINDOW * radius / h[axis], LEAST_SIGMA), MOST_SIGMA);
        const int cell = s->cell[axis] = (int)fmax(2, ceil(sigma / 1.6));
        for (int i = 0; i < TAPS; i++)
            s->taps[axis][i] = (float)exp(-0.5 * pow((i - REACH) * cell / sigma, 2));
        s->per_length[axis] = (float)(fmin(h[0], fmin(h[1], h[2])) / h[axis]);
        s->cells[axis] = (grid->size[axis] + cell - 1) / cell;
    }
    const int64_t first = grid->slab.first / s->cell[2] - REACH - 1,
                  end = (grid->slab.first + grid->slab.count - 1) / s->cell[2] + REACH + 2;
    s->first_layer = first > 0 ? first : 0;
    s->cells[2] = (end < s->cells[2] ? end : s->cells[2]) - s->first_layer;
}

/* Near a face the gradient would see the fibres' mirror images. */
static int64_t margin_of(int64_t size)
{
    return size > 8 * (int64_t)EDGE ? EDGE : 0;
}

/* ---- The gradient: a binomial filter of five taps, and its derivative ---- */

/* Fibres of different labels are parted by a gap. */
static void mark_row(const search *s, int64_t y, int64_t z, int16_t *restrict out)
{
    const uint16_t *row = vh_padded_row(&s->fibres, y, z) - EDGE,
                   *south = row - s->fibres.stride[1], *below = row - s->fibres.stride[2];
    for (int64_t x = 0, n = s->grid->size[0] + 2 * (int64_t)EDGE; x < n; x++)
        out[x] = (int16_t)((row[x] != 0) & ((row[x - 1] == 0) | (row[x - 1] == row[x])) &
                           ((south[x] == 0) | (south[x] == row[x])) &
                           ((below[x] == 0) | (below[x] == row[x])));
}

static void smooth(const int16_t *restrict in, int64_t step, int64_t n, int16_t *restrict out)
{
    for (int64_t x = 0; x < n; x++)
        out[x] = (int16_t)(in[x] + in[x + 4 * step] + 4 * (in[x + step] + in[x + 3 * step]) +
                           6 * in[x + 2 * step]);
}

static void differentiate(const int16_t *restrict in, int64_t step, int64_t n,
                          int16_t *restrict out)
{
    for (int64_t x = 0; x < n; x++)
        out[x] = (int16_t)(in[x + 4 * step] - in[x] + 2 * (in[x + 3 * step] - in[x + step]));
}

static void add_products(const search *s, const int16_t *gradient, int64_t pitch, tensor *cells)
{
    const int64_t n = s->grid->size[0];
    for (int64_t x = margin_of(n); x < n - margin_of(n); x++) {
        if (!(gradient[x] | gradient[pitch + x] | gradient[2 * pitch + x]))
            continue;
        const float gx = (float)gradient[x] * s->per_length[0],
                    gy = (float)gradient[pitch + x] * s->per_length[1],
                    gz = (float)gradient[2 * pitch + x] * s->per_length[2];
        const float products[6] = {gx * gx, gy * gy, gz * gz, gy * gz, gx * gz, gx * gy};
        float *sums = cells[(int32_t)x / s->cell[0]].of;
        for (int i = 0; i < 6; i++)
            sums[i] += products[i];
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
        add_products(s, gradient, pitch, layer + y / s->cell[1] * s->cells[0]);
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
            for (int64_t k = 0; k < 6 * length; k++)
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

/* The least eigenvector leads in the adjugate, and alone in a high power of that. */
static vh_direction least_axis(const search *s, tensor sum)
{
    const double trace = (double)sum.of[0] + sum.of[1] + sum.of[2], scale = 1 / (trace + 1e-30);
    double t[6];
    for (int i = 0; i < 6; i++)
        t[i] = scale * sum.of[i];
    /* A single slice cannot show a direction out of its plane, unless there is none within it. */
    for (int axis = 0; axis < 3; axis++)
        t[axis] += s->grid->size[axis] == 1 ? 0.25 : 1e-6 * (3 - axis);
    double a[6] = {t[1] * t[2] - t[3] * t[3], t[0] * t[2] - t[4] * t[4], t[0] * t[1] - t[5] * t[5],
                   t[4] * t[5] - t[0] * t[3], t[3] * t[5] - t[1] * t[4], t[3] * t[4] - t[2] * t[5]};
    const double per_trace = 1 / (a[0] + a[1] + a[2]);
    for (int i = 0; i < 6; i++)
        a[i] *= per_trace;
    for (int round = 0; round < 5; round++) {
        const double square[6] = {
            a[0] * a[0] + a[5] * a[5] + a[4] * a[4], a[5] * a[5] + a[1] * a[1] + a[3] * a[3],
            a[4] * a[4] + a[3] * a[3] + a[2] * a[2], a[5] * a[4] + a[3] * (a[1] + a[2]),
            a[5] * a[3] + a[4] * (a[0] + a[2]),      a[4] * a[3] + a[5] * (a[0] + a[1])};
        memcpy(a, square, sizeof a);
    }
    return a[0] > a[1] && a[0] > a[2] ? vh_direction_of(a[0], a[5], a[4])
           : a[1] > a[2]              ? vh_direction_of(a[5], a[1], a[3])
                                      : vh_direction_of(a[4], a[3], a[2]);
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
                       vh_direction *out)
{
    const bracket by = cells_round(s, 1, y), bz = cells_round(s, 2, s->grid->slab.first + z);
    float *restrict sums = memset(line, 0, (size_t)s->cells[0] * sizeof *line);
    for (int i = 0; i < 4; i++) {
        const float weight =
            (i % 2 ? by.weight : 1 - by.weight) * (i / 2 ? bz.weight : 1 - bz.weight);
        const float *in =
            (const float *)(s->tensors + (bz.at[i / 2] * s->cells[1] + by.at[i % 2]) * s->cells[0]);
        for (int64_t k = 0; k < 6 * s->cells[0]; k++)
            sums[k] += weight * in[k];
    }
    const uint16_t *fibres = vh_padded_row(&s->fibres, y, z);
    for (int64_t x = 0; x < s->grid->size[0]; x++) {
        if (!fibres[x])
            continue;
        const bracket bx = along_x[x];
        tensor here;
        for (int i = 0; i < 6; i++)
            here.of[i] = (1 - bx.weight) * line[bx.at[0]].of[i] + bx.weight * line[bx.at[1]].of[i];
        out[x] = least_axis(s, here);
    }
}

static bool find_directions(search *s, vh_arena *arena, const uint16_t *of_code,
                            vh_direction *directions)
{
    const voxhom_grid *grid = s->grid;
    const int64_t nx = grid->size[0], ny = grid->size[1], *cells = s->cells;
    const int64_t rows = cells[1] > cells[2] ? cells[1] : cells[2];
    s->tensors = VH_NEW(arena, tensor, cells[0] * cells[1] * cells[2]);
    bracket *along_x = VH_NEW(arena, bracket, nx);
    const vh_scratch scratch =
        vh_scratch_create(arena, s->threads,
                          cells[0] * rows * (int64_t)sizeof(tensor) +
                              3 * padded_area(grid) * (int64_t)sizeof(int16_t));
    const int margin[3] = {EDGE + 1, EDGE + 1, (REACH + 2) * s->cell[2] + EDGE + 1};
    s->fibres = vh_padded_create(arena, grid, of_code, margin, no_wrap, s->threads);
    if (!s->fibres.origin)
        return false;
    for (int64_t x = 0; x < nx; x++)
        along_x[x] = cells_round(s, 0, x);
    VH_PARALLEL(s->threads)
    for (int64_t layer = 0; layer < cells[2]; layer++)
        sum_layer(s, layer, vh_scratch_mine(&scratch));
    VH_PARALLEL(s->threads)
    for (int64_t y = 0; y < cells[1]; y++)
        blur(s->taps[2], s->tensors + y * cells[0], cells[2], cells[0], cells[0] * cells[1],
             vh_scratch_mine(&scratch));
    VH_PARALLEL(s->threads)
    for (int64_t row = 0; row < ny * grid->slab.count; row++)
        direct_row(s, row % ny, row / ny, along_x, vh_scratch_mine(&scratch),
                   directions + row * nx);
    return true;
}

bool vh_find_fibres(const voxhom_grid *grid, const uint16_t *of_code, int threads,
                    vh_direction *directions, double *radius)
{
    *radius = find_radius(grid, of_code, threads);
    if (*radius < 0)
        return false;
    vh_arena arena = {0};
    search s = {.grid = grid, .threads = threads};
    plan_cells(&s, *radius);
    const bool is_found = find_directions(&s, &arena, of_code, directions);
    vh_arena_release(&arena);
    return is_found;
}
