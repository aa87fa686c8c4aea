#include "filters/geometry/capsules.h"
#include "filters/geometry/random.h"
#include "filters/values.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdlib.h>

enum {
    PROBE_ROWS = 128 /* along y and along z: the covered fraction is measured on so many */
};

/* Voxel i has its centre at the coordinate i. */
typedef struct vh_capsule {
    double centre[3], direction[3];
} capsule;

/* The rows first_row, first_row + step, ... of a slice. */
typedef struct {
    int64_t first_row, step, rows;
    uint8_t *labels;
} sheet;

typedef struct {
    double low, high; /* empty unless low <= high */
} interval;

static int64_t wrap(int64_t index, int64_t count)
{
    return (index % count + count) % count;
}

/* The t within `range` for which |offset + slope t| is at most `bound`. */
static interval clip(interval range, double offset, double slope, double bound)
{
    if (fabs(slope) < 1e-12)
        return fabs(offset) <= bound ? range : (interval){1, 0};
    const double middle = -offset / slope, half = bound / fabs(slope);
    return (interval){fmax(range.low, middle - half), fmin(range.high, middle + half)};
}

/* Where the row at y and z, measured from the centre, lies within the body: the hull of what its
 * shaft and its two round ends give. */
static interval chord(const vh_capsules *all, const double d[3], double y, double z)
{
    const double r2 = all->radius * all->radius, half = all->length / 2;
    interval hull = {INFINITY, -INFINITY};
    const double across = d[1] * d[1] + d[2] * d[2], along = y * d[1] + z * d[2];
    const double square =
        along * along * d[0] * d[0] - across * (y * y + z * z - along * along - r2);
    if (half > 0 && across > 0 && square >= 0) {
        interval shaft = {(along * d[0] - sqrt(square)) / across,
                          (along * d[0] + sqrt(square)) / across};
        shaft = clip(shaft, along, d[0], half);
        hull = shaft.low <= shaft.high ? shaft : hull;
    }
    for (int end = -1; end <= (half > 0 ? 1 : -1); end += 2) {
        const double t = end * half, dy = y - t * d[1], dz = z - t * d[2];
        if (dy * dy + dz * dz <= r2) {
            const double reach = sqrt(r2 - dy * dy - dz * dz);
            hull = (interval){fmin(hull.low, t * d[0] - reach), fmax(hull.high, t * d[0] + reach)};
        }
    }
    return hull;
}

/* Returns how many voxels were not yet covered. */
static int64_t cover_row(uint8_t *row, int64_t nx, double low, double high)
{
    const int64_t first = (int64_t)ceil(low);
    int64_t left = vh_least((int64_t)floor(high) - first + 1, nx), fresh = 0;
    for (int64_t x = wrap(first, nx); left > 0; x = 0) {
        const int64_t end = vh_least(x + left, nx);
        for (left -= end - x; x < end; x++) {
            fresh += !row[x];
            row[x] = 1;
        }
    }
    return fresh;
}

/* Draws the body's cut by the plane at z, which may lie beyond the cell. Returns as cover_row. */
static int64_t draw_cut(const vh_capsules *all, const capsule *body, int64_t z, const sheet *onto)
{
    const double *centre = body->centre, *d = body->direction, height = (double)z - centre[2];
    const interval near =
        clip((interval){-all->length / 2, all->length / 2}, -height, d[2], all->radius);
    if (near.low > near.high)
        return 0;
    const double low = centre[1] + fmin(near.low * d[1], near.high * d[1]) - all->radius;
    const double high = centre[1] + fmax(near.low * d[1], near.high * d[1]) + all->radius;
    int64_t fresh = 0;
    for (int64_t y = (int64_t)ceil(low); y <= (int64_t)floor(high); y++) {
        const int64_t row = wrap(y, all->size[1]) - onto->first_row;
        if (row < 0 || row % onto->step || row / onto->step >= onto->rows)
            continue;
        const interval inside = chord(all, d, (double)y - centre[1], height);
        if (inside.low <= inside.high)
            fresh += cover_row(onto->labels + row / onto->step * all->size[0], all->size[0],
                               centre[0] + inside.low, centre[0] + inside.high);
    }
    return fresh;
}

/* How far from its centre a body is drawn along z. A single slice is a plane problem. */
static double reach_along_z(const vh_capsules *all)
{
    return all->size[2] > 1 ? all->radius + all->length / 2 : 0;
}

static capsule random_body(const int64_t size[3], gsl_rng *rng)
{
    capsule body = {0};
    for (int axis = 0; axis < (size[2] > 1 ? 3 : 2); axis++)
        body.centre[axis] = gsl_rng_uniform(rng) * (double)size[axis];
    if (size[2] > 1)
        gsl_ran_dir_3d(rng, &body.direction[0], &body.direction[1], &body.direction[2]);
    else
        gsl_ran_dir_2d(rng, &body.direction[0], &body.direction[1]);
    return body;
}

static bool append(vh_capsules *all, capsule body)
{
    if (all->count % VH_PIECE == 0) {
        capsule *bodies = realloc(all->bodies, (size_t)(all->count + VH_PIECE) * sizeof body);
        if (!bodies)
            return false;
        all->bodies = bodies;
    }
    all->bodies[all->count++] = body;
    return true;
}

static int by_z(const void *a, const void *b)
{
    const double first = ((const capsule *)a)->centre[2], second = ((const capsule *)b)->centre[2];
    return (first > second) - (first < second);
}

voxhom_status vh_capsules_scatter(vh_capsules *capsules, double fraction, uint32_t seed,
                                  voxhom_error *error)
{
    const int64_t *size = capsules->size;
    const int64_t y_step = (size[1] - 1) / PROBE_ROWS + 1, z_step = (size[2] - 1) / PROBE_ROWS + 1;
    const int64_t rows = (size[1] - 1) / y_step + 1, slices = (size[2] - 1) / z_step + 1;
    uint8_t *probe = calloc((size_t)(slices * rows), (size_t)size[0]);
    vh_random random;
    gsl_rng *rng = vh_random_start(&random, seed, 0);
    double missing = fraction * (double)(slices * rows * size[0]);
    bool has_memory = probe != NULL;
    while (has_memory && missing > 0) {
        const capsule body = random_body(size, rng);
        const int64_t last = (int64_t)floor(body.centre[2] + reach_along_z(capsules));
        double fresh = 0;
        for (int64_t z = (int64_t)ceil(body.centre[2] - reach_along_z(capsules)); z <= last; z++) {
            const int64_t slice = wrap(z, size[2]);
            const sheet onto = {0, y_step, rows, probe + slice / z_step * rows * size[0]};
            if (slice % z_step == 0)
                fresh += (double)draw_cut(capsules, &body, z, &onto);
        }
        if (fresh < 2 * missing || capsules->count == 0) /* else it is nearer without this one */
            has_memory = append(capsules, body);
        missing -= fresh;
    }
    free(probe);
    if (!has_memory)
        return VH_FAIL(error, VOXHOM_NO_MEMORY,
                       "out of memory for the bodies; take a smaller size or a larger radius");
    if (capsules->count > 0)
        qsort(capsules->bodies, (size_t)capsules->count, sizeof(capsule), by_z);
    return VOXHOM_OK;
}

static int64_t first_body_from(const vh_capsules *all, double z)
{
    int64_t low = 0, high = all->count;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (all->bodies[middle].centre[2] < z)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void vh_capsules_draw(const vh_capsules *capsules, int64_t z, int64_t first_row, int64_t rows,
                      uint8_t *labels)
{
    const sheet onto = {first_row, 1, rows, labels};
    const double reach = reach_along_z(capsules);
    const int64_t nz = capsules->size[2], cells = (int64_t)ceil(reach / (double)nz);
    for (int64_t image = z - cells * nz; image <= z + cells * nz; image += nz)
        for (int64_t i = first_body_from(capsules, (double)image - reach);
             i < capsules->count && capsules->bodies[i].centre[2] <= (double)image + reach; i++)
            draw_cut(capsules, &capsules->bodies[i], image, &onto);
}
