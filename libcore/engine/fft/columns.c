#include "libcore/engine/fft/columns.h"

#include <math.h>
#include <string.h>

enum {
    LINE = 64 / sizeof(real),
    BLOCK = 1024 /* modes solved together: their columns stay in cache between the two sweeps */
};

void vh_columns_create(vh_columns *columns, vh_arena *arena, const vh_space *space)
{
    const int ranks = space->layout.comm->size;
    const int64_t modes = space->size[0] * space->size[1];
    const int64_t chunk = vh_round_up((modes + ranks - 1) / ranks, BLOCK);
    *columns = (vh_columns){.space = space,
                            .modes = modes,
                            .chunk = chunk,
                            .rho = VH_NEW(arena, real, ranks * chunk),
                            .gain = VH_NEW(arena, real, modes),
                            .across = {VH_NEW(arena, real, chunk), VH_NEW(arena, real, chunk)},
                            .ends = VH_NEW(arena, real, 2 * chunk * ranks),
                            .mean = VH_NEW(arena, double, space->size[2] + 1)};
}

void vh_columns_set(vh_columns *columns, int64_t mode, double a, double c, double weight)
{
    const vh_space *space = columns->space;
    const vh_comm *comm = space->layout.comm;
    if (weight == 0)
        return;
    if (mode == 0 && a == 0) {
        columns->mean_gain = weight / c;
        return;
    }
    /* Between plates the images all but cancel when rho is near 1. The floor keeps digits in their
     * sum, and adds to a far less than the plates do. */
    const double floor = space->medium->bc[2] == VH_PLATES
                             ? 30 * sqrt((double)VH_EPSILON) / (double)space->size[2]
                             : 8 * VH_EPSILON;
    const double t = fmax(sqrt(a / (a + 4 * c)), floor);
    const double rho = (real)((1 - t) / (1 + t));
    columns->rho[mode] = (real)rho;
    columns->gain[mode] = (real)(weight * (1 + rho) * (1 + rho) / (a + 4 * c));
    if (mode / columns->chunk == comm->rank) {
        const int64_t full = vh_slab_of(space->medium->size[2], 0, comm->size).count;
        const int64_t planes[2] = {full, space->size[2] - full * (comm->size - 1)};
        for (int i = comm->size == 1; i < 2; i++) {
            const double decay = pow(rho, (double)(planes[i] - 1));
            columns->across[i][mode % columns->chunk] = fabs(decay) < 1e-25 ? 0 : (real)decay;
        }
    }
}

static real *ends_of(const vh_columns *columns, int64_t mode)
{
    return columns->ends + mode / columns->chunk * 2 * columns->chunk + mode % columns->chunk;
}

/* The sums of b times rho^distance, from the slab's first plane and from its last. */
static void take_moments(const vh_columns *columns, const real *b, int64_t first, int64_t width)
{
    const vh_layout *layout = &columns->space->layout;
    const real *restrict rho = columns->rho + first;
    real head[BLOCK] = {0}, tail[BLOCK] = {0};
    for (int64_t z = 0; z < layout->planes; z++) {
        const real *restrict up = b + layout->start[z] + first;
        const real *restrict down = b + layout->start[layout->planes - 1 - z] + first;
        for (int64_t i = 0; 2 * z + 4 < layout->planes && i < width; i += LINE) {
            __builtin_prefetch(b + layout->start[z + 2] + first + i);
            __builtin_prefetch(b + layout->start[layout->planes - 3 - z] + first + i);
        }
        for (int64_t i = 0; i < width; i++) {
            tail[i] = up[i] + rho[i] * tail[i];
            head[i] = down[i] + rho[i] * head[i];
        }
    }
    memcpy(ends_of(columns, first), head, sizeof head);
    memcpy(ends_of(columns, first) + columns->chunk, tail, sizeof tail);
}

/* Replaces each slab's moments of one mode by what arrives at its last plane from above, and at its
 * first from below. */
static void join_slabs(const vh_columns *columns, int64_t i)
{
    const vh_space *space = columns->space;
    const int last = space->layout.comm->size - 1;
    const int64_t stride = 2 * columns->chunk;
    real *heads = columns->ends + i, *tails = heads + columns->chunk;
    const double rho = columns->rho[space->layout.comm->rank * columns->chunk + i];
    double head = 0, tail = 0, whole = columns->across[1][i];
    for (int r = 0; r <= last; r++) {
        tail = tails[r * stride] + rho * columns->across[r == last][i] * tail;
        head = heads[(last - r) * stride] + rho * columns->across[r == 0][i] * head;
        whole *= r < last ? rho * columns->across[0][i] : 1;
    }
    double from_below = rho * tail / (1 - rho * whole), from_above = rho * head / (1 - rho * whole);
    if (space->medium->bc[2] != VH_PERIODIC) {
        const double image =
            (space->medium->bc[2] == VH_PLATES ? -1 : 1) * (space->on_corners ? 1 : rho);
        const double echo = image * whole;
        from_below = image * (head + echo * tail) / (1 - echo * echo);
        from_above = image * (tail + echo * head) / (1 - echo * echo);
    }
    for (int r = 0; r <= last; r++) {
        const double own_tail = tails[r * stride], own_head = heads[(last - r) * stride];
        tails[r * stride] = (real)from_below;
        heads[(last - r) * stride] = (real)from_above;
        from_below = rho * (own_tail + columns->across[r == last][i] * from_below);
        from_above = rho * (own_head + columns->across[r == 0][i] * from_above);
    }
}

static void sweep(const vh_columns *columns, real *b, int64_t first, int64_t width)
{
    const vh_layout *layout = &columns->space->layout;
    const real *restrict rho = columns->rho + first, *restrict gain = columns->gain + first;
    const real *from_above = ends_of(columns, first);
    real carry[BLOCK];
    memcpy(carry, from_above + columns->chunk, sizeof carry);
    for (int64_t z = 0; z < layout->planes; z++) {
        real *restrict row = b + layout->start[z] + first;
        for (int64_t i = 0; i < width; i++) {
            row[i] += carry[i];
            carry[i] = rho[i] * row[i];
        }
    }
    for (int64_t i = 0; i < width; i++)
        carry[i] = (rho[i] * carry[i] + from_above[i]) / ((1 - rho[i]) * (1 + rho[i]));
    for (int64_t z = layout->planes - 1; z >= 0; z--) {
        real *restrict row = b + layout->start[z] + first;
        for (int64_t i = 0; i < width; i++) {
            const real u = row[i] + carry[i];
            carry[i] = rho[i] * u;
            row[i] = gain[i] * u;
        }
    }
}

static void subtract_mean(double *values, int64_t n)
{
    double sum = 0;
    for (int64_t z = 0; z < n; z++)
        sum += values[z];
    for (int64_t z = 0; z < n; z++)
        values[z] -= sum / (double)n;
}

/* K u = b for the plane's mean: two running sums, and then the straight line that fits the
 * boundaries. */
static void solve_mean_mode(const vh_columns *columns, const real *b)
{
    const vh_space *space = columns->space;
    const vh_bc bc = space->medium->bc[2];
    const int64_t n = space->size[2];
    double *u = columns->mean;
    memset(u, 0, (size_t)(n + 1) * sizeof *u);
    for (int64_t z = 0; z < space->layout.planes; z++)
        u[space->medium->slab.first + z] = b[space->layout.start[z]];
    space->layout.comm->sum(space->layout.comm, u, (size_t)n);
    if (bc != VH_PLATES)
        subtract_mean(u, n);
    double value = 0, slope = 0;
    for (int64_t z = 0; z <= n; z++) {
        slope -= u[z];
        u[z] = value;
        value += slope;
    }
    double origin = 0, tilt = bc == VH_PERIODIC ? u[n] / (double)n : 0;
    if (bc == VH_PLATES) {
        origin = space->on_corners ? 0 : -0.5;
        tilt = space->on_corners ? u[n - 1] / (double)(n - 1) : (u[n - 1] + u[n]) / (double)(2 * n);
    }
    for (int64_t z = 0; z < n; z++)
        u[z] -= tilt * ((double)z - origin);
    if (bc != VH_PLATES)
        subtract_mean(u, n);
}

static int64_t width_from(const vh_columns *columns, int64_t first)
{
    return columns->modes - first < BLOCK ? columns->modes - first : BLOCK;
}

/* With nothing to wait for, a block is read from memory once. */
static void solve_alone(const vh_columns *columns, real *vector)
{
    VH_PARALLEL(columns->space->layout.threads)
    for (int64_t first = 0; first < columns->modes; first += BLOCK) {
        take_moments(columns, vector, first, width_from(columns, first));
        for (int64_t i = first; i < first + width_from(columns, first); i++)
            join_slabs(columns, i);
        sweep(columns, vector, first, width_from(columns, first));
    }
}

static bool solve_together(const vh_columns *columns, real *vector)
{
    const vh_layout *layout = &columns->space->layout;
    const vh_comm *comm = layout->comm;
    const size_t chunk_bytes = 2 * (size_t)columns->chunk * sizeof(real);
    VH_PARALLEL(layout->threads)
    for (int64_t first = 0; first < columns->modes; first += BLOCK)
        take_moments(columns, vector, first, width_from(columns, first));
    if (!comm->transpose(comm, columns->ends, comm->size, chunk_bytes, false))
        return false;
    VH_PARALLEL(layout->threads)
    for (int64_t i = 0; i < columns->chunk; i++)
        join_slabs(columns, i);
    if (!comm->transpose(comm, columns->ends, comm->size, chunk_bytes, true))
        return false;
    VH_PARALLEL(layout->threads)
    for (int64_t first = 0; first < columns->modes; first += BLOCK)
        sweep(columns, vector, first, width_from(columns, first));
    return true;
}

bool vh_columns_solve(const vh_columns *columns, real *vector)
{
    const vh_layout *layout = &columns->space->layout;
    if (columns->mean_gain != 0)
        solve_mean_mode(columns, vector);
    if (layout->comm->size == 1)
        solve_alone(columns, vector);
    else if (!solve_together(columns, vector))
        return false;
    for (int64_t z = 0; columns->mean_gain != 0 && z < layout->planes; z++)
        vector[layout->start[z]] =
            (real)(columns->mean_gain * columns->mean[columns->space->medium->slab.first + z]);
    return true;
}
