/* Is the sample large enough? Solves sub-volumes of growing size. */
#include "analysis/statistics.h"
#include "analysis/variation.h"
#include "libcore/base/arena.h"
#include "libcore/base/spelling.h"
#include "libcore/base/status.h"
#include "libcore/base/threads.h"

#include <gsl/gsl_rng.h>
#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_SAMPLES = 3,
    MOST_SAMPLES = 1000000,
    SHOWN_LABELS = 4
};

struct voxhom_study {
    const voxhom_solver *whole;
    voxhom_study_options options;
    vh_tiling tiling;
    voxhom_study_size sizes[VOXHOM_MAX_STUDY_SIZES];
    const voxhom_study_size *size_list[VOXHOM_MAX_STUDY_SIZES];
    voxhom_study_quantity *quantities;
    double *values[VOXHOM_MAX_STUDY_SIZES]; /* a row of sub-volumes for each quantity */
    voxhom_study_result result;
    vh_arena arena;
};

static voxhom_status out_of_memory(voxhom_error *error)
{
    return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; lower --samples or --threads");
}

static double voxels_of(const int64_t size[3])
{
    return (double)size[0] * (double)size[1] * (double)size[2];
}

/* ---- Planning ---- */

static voxhom_status check_options(const voxhom_study_options *options, const voxhom_result *whole,
                                   voxhom_error *error)
{
    if (options->struct_size != sizeof *options)
        return VH_REFUSE("the options are not of this release; start from "
                         "VOXHOM_STUDY_OPTIONS_INIT, or update the library");
    if (!(options->precision > 0 && options->precision < 1))
        return VH_REFUSE("--precision is %g; give a share above 0 and below 1, such as 0.02",
                         options->precision);
    if (options->samples < LEAST_SAMPLES || options->samples > MOST_SAMPLES)
        return VH_REFUSE("give --samples from %d to %d", LEAST_SAMPLES, MOST_SAMPLES);
    if (options->edge_count < 0 || options->edge_count > VOXHOM_MAX_STUDY_SIZES ||
        (options->edge_count > 0 && !options->edges))
        return VH_REFUSE("give --sizes at most %d edges", VOXHOM_MAX_STUDY_SIZES);
    if (whole->settings->has_outside || whole->loads[0]->axis < 0)
        return VH_REFUSE("sub-volumes need a sample that fills its box, and unit loads; crop the "
                         "scan in place of --outside, and leave out --%s",
                         whole->property->load_name);
    return VOXHOM_OK;
}

/* Each tile is as likely as any other (Knuth's selection sampling). */
static void pick_tiles(const vh_tiling *tiling, const voxhom_study_size *size, gsl_rng *random,
                       int64_t *origins)
{
    const int64_t tiles = vh_tile_count(tiling, size->edge);
    for (int64_t tile = 0, picked = 0; picked < size->count; tile++)
        if (gsl_rng_uniform(random) * (double)(tiles - tile) < (double)(size->count - picked))
            vh_tile_origin(tiling, size->edge, tile, origins + 3 * picked++);
}

static voxhom_status plan_size(voxhom_study *study, int64_t edge, gsl_rng *random,
                               voxhom_error *error)
{
    const int64_t tiles = vh_tile_count(&study->tiling, edge), most = study->options.samples;
    if (tiles < LEAST_SAMPLES)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "--sizes: fewer than %d sub-volumes of edge %" PRId64
                       " fit into the grid; keep to %" PRId64 " or less",
                       LEAST_SAMPLES, edge, study->tiling.largest_edge);
    voxhom_study_size *size = &study->sizes[study->result.size_count];
    study->size_list[study->result.size_count++] = size;
    *size = (voxhom_study_size){.edge = edge, .count = tiles < most ? tiles : most};
    vh_tile_size(&study->tiling, edge, size->size);
    int64_t *origins = VH_NEW(&study->arena, int64_t, 3 * size->count);
    if (!origins)
        return out_of_memory(error);
    pick_tiles(&study->tiling, size, random, origins);
    size->origins = origins;
    return VOXHOM_OK;
}

static int compare_edges(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static voxhom_status plan_sizes(voxhom_study *study, voxhom_error *error)
{
    const int64_t *size = voxhom_grid_size(voxhom_solver_grid(study->whole));
    study->tiling = vh_tiling_of(size);
    int64_t edges[VOXHOM_MAX_STUDY_SIZES];
    int count = study->options.edge_count;
    if (count > 0)
        memcpy(edges, study->options.edges, (size_t)count * sizeof *edges);
    else
        count = vh_default_edges(&study->tiling, edges);
    if (count == 0 || study->tiling.largest_edge == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "a grid of %" PRId64 " x %" PRId64 " x %" PRId64
                       " voxels is too small to cut into sub-volumes; use a larger one",
                       size[0], size[1], size[2]);
    qsort(edges, (size_t)count, sizeof *edges, compare_edges);
    /* gsl_rng_alloc would abort for lack of memory. */
    gsl_rng random = {gsl_rng_mt19937, vh_arena_alloc(&study->arena, 1, gsl_rng_mt19937->size)};
    if (!random.state)
        return out_of_memory(error);
    gsl_rng_set(&random, (unsigned long)study->options.seed);
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; !status && i < count; i++)
        status = edges[i] > (i > 0 ? edges[i - 1] : 0)
                     ? plan_size(study, edges[i], &random, error)
                     : VH_REFUSE("--sizes has %" PRId64 "; give each edge once, from 1 upward",
                                 edges[i]);
    return status;
}

voxhom_status voxhom_study_create(const voxhom_solver *whole, const voxhom_study_options *options,
                                  voxhom_study **study, voxhom_error *error)
{
    static const voxhom_study_options defaults = VOXHOM_STUDY_OPTIONS_INIT;
    if (!whole || !study)
        return VH_REFUSE("a study needs a solver and a place to go");
    options = options ? options : &defaults;
    const voxhom_result *result = voxhom_solver_result(whole);
    voxhom_status status = check_options(options, result, error);
    *study = status ? NULL : calloc(1, sizeof **study);
    if (*study) {
        (*study)->whole = whole;
        (*study)->options = *options;
        (*study)->result.sizes = (*study)->size_list;
        status = plan_sizes(*study, error);
    } else if (!status) {
        status = out_of_memory(error);
    }
    if (status) {
        voxhom_study_destroy(*study);
        *study = NULL;
    }
    return vh_respell_error(result->settings->spelling, status, error);
}

void voxhom_study_destroy(voxhom_study *study)
{
    if (study)
        vh_arena_release(&study->arena);
    free(study);
}

const voxhom_study_result *voxhom_study_results(const voxhom_study *study)
{
    return &study->result;
}

/* ---- Solving ---- */

/* Its place by size, counted no further than `most`. */
static int rank_of(const voxhom_result *result, int phase, int most)
{
    int before = 0;
    for (int other = 0; other < result->phase_count && before < most; other++) {
        const int64_t lead = result->phases[other]->voxels - result->phases[phase]->voxels;
        before += lead > 0 || (lead == 0 && other < phase);
    }
    return before;
}

static bool list_quantities(voxhom_study *study)
{
    const voxhom_result *result = voxhom_solver_result(study->whole);
    /* Of thousands of grains, each one's fraction would say nothing. */
    const int phases = result->phase_count <= VOXHOM_MAX_PHASES ? result->phase_count : 0;
    const int count = result->load_count + phases;
    const voxhom_study_quantity **list =
        VH_NEW(&study->arena, const voxhom_study_quantity *, count);
    voxhom_study_quantity *next = study->quantities =
        VH_NEW(&study->arena, voxhom_study_quantity, count);
    for (int i = 0; i < study->result.size_count; i++)
        study->values[i] = VH_NEW(&study->arena, double, count * study->sizes[i].count);
    if (study->arena.failed)
        return false;
    for (int load = 0; load < result->load_count; load++, next++) {
        *next = (voxhom_study_quantity){
            .load = load, .label = -1, .is_shown = true, .whole = result->loads[load]->value};
        (void)snprintf(next->name, sizeof next->name, "%s", result->loads[load]->value_name);
    }
    for (int phase = 0; phase < phases; phase++, next++) {
        *next =
            (voxhom_study_quantity){.load = -1,
                                    .label = result->phases[phase]->label,
                                    .is_shown = rank_of(result, phase, SHOWN_LABELS) < SHOWN_LABELS,
                                    .whole = result->phases[phase]->fraction};
        (void)snprintf(next->name, sizeof next->name, "fraction %d", next->label);
    }
    for (int i = 0; i < count; i++)
        list[i] = &study->quantities[i];
    study->result.quantities = list;
    study->result.quantity_count = count;
    return true;
}

static double value_in(const voxhom_result *result, const voxhom_study_quantity *quantity)
{
    if (quantity->load >= 0)
        return result->loads[quantity->load]->value;
    for (int phase = 0; phase < result->phase_count; phase++)
        if (result->phases[phase]->label == quantity->label)
            return result->phases[phase]->fraction;
    return 0;
}

static voxhom_status solve_tile(const voxhom_study *study, int size, int64_t tile,
                                voxhom_error *error)
{
    const voxhom_study_size *tiles = &study->sizes[size];
    voxhom_options options = vh_variation_options(study->whole);
    options.threads = 1;
    voxhom_grid *grid = NULL;
    voxhom_solver *solver = NULL;
    voxhom_status status =
        voxhom_grid_extract(voxhom_solver_grid(study->whole), tiles->origins + 3 * tile,
                            tiles->size, NULL, &grid, error);
    if (!status)
        status = vh_solve_variation(study->whole, grid, &options, &solver, error);
    if (!status || status == VOXHOM_NOT_CONVERGED)
        for (int i = 0; i < study->result.quantity_count; i++)
            study->values[size][i * tiles->count + tile] =
                value_in(voxhom_solver_result(solver), &study->quantities[i]);
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    return status;
}

typedef struct {
    double done, total; /* voxels */
    voxhom_status status;
    voxhom_error *error;
} tally;

/* A thread takes a sub-volume. As they do not overlap, all together need about the memory that the
 * whole sample did. */
static void solve_size(voxhom_study *study, int size, int threads, tally *work)
{
    const voxhom_study_options *options = &study->options;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int64_t tile = 0; tile < study->sizes[size].count; tile++) {
        voxhom_status status;
        voxhom_filter_progress progress = {"sub-volumes", 0};
#pragma omp critical(voxhom_study)
        {
            status = work->status;
            progress.fraction = work->done / work->total;
        }
        if (status)
            continue;
        voxhom_error error;
        if (omp_get_thread_num() == 0 && options->progress &&
            !options->progress(&progress, options->progress_context))
            status = VH_FAIL(&error, VOXHOM_CANCELLED, "interrupted");
        else
            status = solve_tile(study, size, tile, &error);
#pragma omp critical(voxhom_study)
        {
            work->done += voxels_of(study->sizes[size].size);
            if (status == VOXHOM_NOT_CONVERGED)
                study->result.unconverged++;
            else if (status)
                work->status = VH_FAIL(work->error, status, "a sub-volume of edge %" PRId64 ": %s",
                                       study->sizes[size].edge, error.message);
        }
    }
}

static void judge(voxhom_study *study, int index)
{
    voxhom_study_quantity *quantity = &study->quantities[index];
    for (int i = 0; i < study->result.size_count; i++)
        quantity->scatter[i] =
            vh_scatter_of(study->values[i] + index * study->sizes[i].count, study->sizes[i].count,
                          voxels_of(study->sizes[i].size));
    quantity->finding = vh_judge(quantity->scatter, study->result.size_count, quantity->whole,
                                 voxels_of(study->tiling.size), study->options.precision);
    const voxhom_estimate needed = quantity->finding.needed;
    quantity->needed_edge = (voxhom_estimate){vh_edge_of(&study->tiling, needed.best),
                                              vh_edge_of(&study->tiling, needed.lower),
                                              vh_edge_of(&study->tiling, needed.upper)};

    /* A load without a path counts only if all are so. */
    const voxhom_verdict verdict = quantity->finding.verdict, worst = study->result.verdict;
    if (quantity->load >= 0 && verdict != VOXHOM_VALUE_IS_ZERO &&
        (verdict == VOXHOM_TOO_SMALL || worst == VOXHOM_VALUE_IS_ZERO ||
         worst == VOXHOM_LARGE_ENOUGH))
        study->result.verdict = verdict;
}

/* The smallest sizes may hold no valid problem: a sub-volume inside a pore has no wall. */
static void drop_sizes(voxhom_study *study, int count)
{
    const size_t left = (size_t)(study->result.size_count -= count);
    memmove(study->sizes, study->sizes + count, left * sizeof *study->sizes);
    memmove(study->values, study->values + count, left * sizeof *study->values);
}

voxhom_status voxhom_study_run(voxhom_study *study, voxhom_error *error)
{
    if (!study || study->quantities || !vh_has_run(study->whole))
        return VH_REFUSE("a study runs once, after its solver has run to the end");
    const voxhom_result *whole = voxhom_solver_result(study->whole);
    if (!list_quantities(study))
        return vh_respell_error(whole->settings->spelling, out_of_memory(error), error);
    for (int load = 0; load < whole->load_count; load++)
        study->result.unconverged |= !whole->loads[load]->converged;
    tally work = {.error = error};
    for (int size = 0; size < study->result.size_count; size++)
        work.total += (double)study->sizes[size].count * voxels_of(study->sizes[size].size);
    const int threads = vh_threads_grant(whole->settings->threads);
    int size = study->result.size_count;
    while (!work.status && size > 0)
        solve_size(study, --size, threads, &work);
    if (work.status == VOXHOM_BAD_DATA && size + 1 < study->result.size_count) {
        drop_sizes(study, size + 1);
        work.status = VOXHOM_OK;
    }
    if (work.status)
        return work.status;
    study->result.verdict = VOXHOM_VALUE_IS_ZERO;
    for (int i = 0; i < study->result.quantity_count; i++)
        judge(study, i);
    if (study->result.unconverged == 0)
        return VOXHOM_OK;
    return vh_respell_error(whole->settings->spelling,
                            VH_FAIL(error, VOXHOM_NOT_CONVERGED,
                                    "%" PRId64 " solves did not converge; raise --max-iterations "
                                    "or --tol",
                                    study->result.unconverged),
                            error);
}
