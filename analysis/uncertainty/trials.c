#include "analysis/uncertainty/trials.h"
#include "analysis/tiling.h"
#include "analysis/uncertainty/shifted.h"
#include "analysis/uncertainty/staircase.h"
#include "analysis/variation.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <math.h>
#include <string.h>

#define TOLERANCE 1e-3
#define THRESHOLD_SHIFT 0.05 /* of the contrast */
#define LINEAR_RANGE 0.15    /* an effect of it up to this is taken to be the same both ways */

enum {
    CORE_SLABS = 6
};

typedef struct {
    const voxhom_solver *model;
    const voxhom_uncertainty_options *options;
    vh_trials *trials;
    const voxhom_grid *whole;
    double done, share, total; /* work, in full grids: so far, of the solve under way, and all */
    voxhom_error *error;
} bench;

/* `fraction` is of the solve under way. */
static bool report(const bench *b, double fraction)
{
    const voxhom_filter_progress ours = {"uncertainty",
                                         fmin(0.999, (b->done + b->share * fraction) / b->total)};
    return !b->options->progress || b->options->progress(&ours, b->options->progress_context);
}

static bool report_solving(const voxhom_progress *progress, void *context)
{
    return report(context, progress->fraction);
}

static bool report_segmenting(const voxhom_filter_progress *progress, void *context)
{
    (void)progress;
    return report(context, 0);
}

static voxhom_status segment_again(bench *b, double sharpen, voxhom_segmenter **segmenter)
{
    return voxhom_segmenter_create_like(b->options->segmenter, sharpen, report_segmenting, b,
                                        segmenter, b->error);
}

/* Gives each load's value to the member of vh_trial_values that `first` is for load 0. A grid that
 * is no valid problem, or does not converge, leaves NaN there. The grid is NULL on idle ranks. */
static voxhom_status solve(bench *b, const voxhom_grid *grid, double *first)
{
    voxhom_options options = vh_variation_options(b->model);
    options.tolerance = fmax(options.tolerance, TOLERANCE);
    options.stop = VOXHOM_STOP_TENSOR;
    options.method = VOXHOM_METHOD_CG;
    options.progress = report_solving;
    options.progress_context = b;
    b->share = grid ? vh_voxels_of(grid->size) / vh_voxels_of(b->whole->size) : 0;
    voxhom_solver *solver = NULL;
    const voxhom_status status =
        grid ? vh_solve_variation(b->model, grid, &options, &solver, b->error) : VOXHOM_OK;
    b->done += b->share;

    const int count = voxhom_solver_result(b->model)->load_count;
    const vh_comm *comm = b->whole->comm;
    double shared[7] = {comm->rank == 0 ? status : 0};
    for (int load = 0; comm->rank == 0 && load < count; load++)
        shared[1 + load] = status ? NAN : voxhom_solver_result(solver)->loads[load]->value;
    voxhom_solver_destroy(solver);
    comm->sum(comm, shared, 7);
    for (int load = 0; load < count; load++)
        memcpy((char *)first + (size_t)load * sizeof(vh_trial_values), &shared[1 + load],
               sizeof *first);
    const voxhom_status agreed = (voxhom_status)shared[0];
    return agreed == VOXHOM_NO_MEMORY || agreed == VOXHOM_CANCELLED ? agreed : VOXHOM_OK;
}

static voxhom_status solve_part(bench *b, const voxhom_grid *grid, const int64_t first[3],
                                const int64_t size[3], const int step[3], double *values)
{
    voxhom_grid *part = NULL;
    voxhom_status status = voxhom_grid_extract(grid, first, size, step, &part, b->error);
    if (!status)
        status = solve(b, part, values);
    voxhom_grid_destroy(part);
    return status;
}

/* False where the grid is too small for this step. */
static bool plan_coarsening(const int64_t whole[3], int by, int step[3], int64_t size[3])
{
    bool fits = true;
    for (int axis = 0; axis < 3; axis++) {
        step[axis] = whole[axis] > 1 ? by : 1;
        size[axis] = whole[axis] / step[axis];
        fits &= whole[axis] == 1 || size[axis] >= VH_LEAST_COARSE_EDGE;
    }
    return fits;
}

/* Every second voxel, or all of a grid that is quick as it is. */
static void plan_thinning(const int64_t whole[3], int step[3], int64_t size[3])
{
    const bool is_large = plan_coarsening(whole, 4, step, size);
    plan_coarsening(whole, is_large ? 2 : 1, step, size);
}

/* The offsets are the corners of a tetrahedron, so that each axis has both of its own equally. */
static voxhom_status solve_coarse(bench *b, const voxhom_grid *grid, int level)
{
    int step[3];
    int64_t size[3];
    voxhom_status status = VOXHOM_OK;
    const bool fits = plan_coarsening(grid->size, 2 << level, step, size);
    for (int k = 0; fits && k < VH_OFFSETS && !status; k++) {
        const int corner[3] = {k & 1, k >> 1, (k & 1) ^ (k >> 1)};
        int64_t first[3];
        for (int axis = 0; axis < 3; axis++)
            first[axis] = step[axis] > 1 ? level + corner[axis] : 0;
        status = solve_part(b, grid, first, size, step, &b->trials->of_load->coarse[level][k]);
    }
    return status;
}

/* A core is cut across its axis. */
static vh_tiling tiling_for(const voxhom_result *result, const int64_t size[3])
{
    vh_tiling tiling = vh_tiling_of(size);
    const int along = result->loads[0]->axis % 3;
    for (int axis = 0; result->settings->has_outside && axis < 3; axis++)
        tiling.is_cut[axis] = axis == along;
    if (result->settings->has_outside)
        tiling.largest_edge = size[along] / CORE_SLABS;
    return tiling;
}

static voxhom_status solve_tiles(bench *b, const voxhom_grid *grid)
{
    int step[3];
    int64_t size[3], tile[3];
    plan_thinning(grid->size, step, size);
    const vh_tiling tiling = tiling_for(voxhom_solver_result(b->model), size);
    const int64_t edge = tiling.largest_edge, count = edge < 4 ? 0 : vh_tile_count(&tiling, edge);
    vh_tile_size(&tiling, edge, tile);
    vh_trials *trials = b->trials;
    trials->tile_count = count < VH_MOST_TILES ? (int)count : VH_MOST_TILES;
    trials->tile_share = vh_voxels_of(tile) / vh_voxels_of(size);
    voxhom_status status = VOXHOM_OK;
    for (int k = 0; k < trials->tile_count && !status; k++) {
        int64_t first[3];
        vh_tile_origin(&tiling, edge, k * count / trials->tile_count, first);
        for (int axis = 0; axis < 3; axis++)
            first[axis] *= step[axis];
        status = solve_part(b, grid, first, tile, step, &trials->of_load->tiles[k]);
    }
    return status;
}

/* The grids have their thresholds lowered, unmoved and raised. */
static voxhom_status solve_thresholds(bench *b, voxhom_grid *const grids[3], int threshold_count)
{
    vh_trial_values *values = b->trials->of_load;
    if (vh_have_same_census(grids[0], grids[2])) {
        for (int load = 0; load < 6; load++)
            values[load].lowered = values[load].middle = values[load].raised = 0;
        return VOXHOM_OK;
    }
    voxhom_status status = solve(b, grids[0], &values->lowered);
    if (!status)
        status = solve(b, grids[2], &values->raised);
    bool is_linear = threshold_count == 1;
    for (int load = 0; load < voxhom_solver_result(b->model)->load_count; load++) {
        vh_trial_values *v = &values[load];
        v->middle = (v->lowered + v->raised) / 2;
        is_linear &= fabs(v->raised - v->middle) < LINEAR_RANGE * v->middle;
    }
    return status || is_linear ? status : solve(b, grids[1], &values->middle);
}

static voxhom_status solve_shifted(bench *b, const voxhom_segmentation *measured)
{
    int step[3];
    int64_t size[3];
    plan_thinning(b->whole->size, step, size);
    double shifts[VOXHOM_MAX_PHASES];
    for (int i = 0; i + 1 < measured->level_count; i++)
        shifts[i] = THRESHOLD_SHIFT * (measured->levels[i + 1] - measured->levels[i]);
    voxhom_grid *grids[3] = {NULL};
    const voxhom_segmentation *own = voxhom_segmenter_result(b->options->segmenter);
    voxhom_segmenter *again = NULL;
    voxhom_status status = segment_again(b, own->sharpened, &again);
    if (!status)
        status =
            vh_shift_thresholds(own, again, shifts, step, b->whole->voxel_size, grids, b->error);
    voxhom_segmenter_destroy(again);
    if (!status)
        status = solve_thresholds(b, grids, own->threshold_count);
    for (int k = 0; k < 3; k++)
        voxhom_grid_destroy(grids[k]);
    return status;
}

/* Segments the scan the other way, sharpened if the model's is not, and plain if it is. Gives the
 * grid where that is the sharp one. */
static voxhom_status solve_scan(bench *b, voxhom_grid **sharp)
{
    const voxhom_segmentation *own = voxhom_segmenter_result(b->options->segmenter);
    const bool is_sharp = own->sharpened > 0;
    voxhom_segmenter *other = NULL;
    voxhom_status status = segment_again(b, is_sharp ? 0 : VOXHOM_SHARPEN_AUTO, &other);
    if (status)
        return status;
    const voxhom_segmentation *measured = is_sharp ? own : voxhom_segmenter_result(other);
    const double *levels = measured->levels;
    b->trials->blur = measured->level_count > 0 ? measured->blur : NAN;
    for (int i = 0; i + 1 < measured->level_count; i++)
        b->trials->noise = fmax(b->trials->noise, measured->noise / (levels[i + 1] - levels[i]));
    b->total += 0.375 + (measured->sharpened > 0);
    if (measured->level_count > 0)
        status = solve_shifted(b, measured);
    double edges[3];
    for (int axis = 0; axis < 3; axis++)
        edges[axis] = b->whole->voxel_size[axis] / own->bin[axis];
    voxhom_grid *grid = NULL;
    if (!status && measured->sharpened > 0)
        status = voxhom_segmenter_grid(other, edges, &grid, b->error);
    voxhom_segmenter_destroy(other);
    if (grid)
        status = solve(b, grid, is_sharp ? &b->trials->of_load->plain : &b->trials->of_load->sharp);
    if (is_sharp)
        voxhom_grid_destroy(grid);
    else
        *sharp = grid;
    return status;
}

voxhom_status vh_run_trials(const voxhom_solver *model, const voxhom_uncertainty_options *options,
                            vh_trials *trials, voxhom_error *error)
{
    const voxhom_result *result = voxhom_solver_result(model);
    *trials = (vh_trials){.blur = NAN};
    memset(trials->of_load, 0xff, sizeof trials->of_load); /* NaN */
    for (int load = 0; load < result->load_count; load++)
        trials->of_load[load].plain = trials->of_load[load].sharp = result->loads[load]->value;
    bench b = {model, options, trials, voxhom_solver_grid(model), .total = 0.7, .error = error};
    voxhom_grid *sharp = NULL;
    voxhom_status status = VOXHOM_OK;
    if (options->segmenter && voxhom_segmenter_result(options->segmenter)->threshold_count > 0)
        status = solve_scan(&b, &sharp);
    const voxhom_grid *grid = sharp ? sharp : b.whole;
    if (!status)
        status = vh_measure_staircase(grid, result, &trials->growth, error);
    for (int level = 0; level < 2 && !status; level++)
        status = solve_coarse(&b, grid, level);
    if (!status)
        status = solve_tiles(&b, grid);
    voxhom_grid_destroy(sharp);
    return status;
}
