/* Placing the sub-volumes of a study. */
#include "analysis/study/state.h"
#include "libcore/base/spelling.h"

#include <gsl/gsl_rng.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_SAMPLES = 3,
    MOST_SAMPLES = 1000000
};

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
        return VH_STUDY_NO_MEMORY(error);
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
        return VH_STUDY_NO_MEMORY(error);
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
        status = VH_STUDY_NO_MEMORY(error);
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
