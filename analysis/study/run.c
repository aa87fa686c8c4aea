/* Solving the sub-volumes of a study, and judging the sample by their scatter. */
#include "analysis/statistics.h"
#include "analysis/study/state.h"
#include "analysis/variation.h"
#include "libcore/base/spelling.h"
#include "libcore/base/threads.h"

#include <inttypes.h>
#include <omp.h>
#include <string.h>

enum {
    SHOWN_LABELS = 4
};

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
            work->done += vh_voxels_of(study->sizes[size].size);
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
                          vh_voxels_of(study->sizes[i].size));
    quantity->finding = vh_judge(quantity->scatter, study->result.size_count, quantity->whole,
                                 vh_voxels_of(study->tiling.size), study->options.precision);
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
        return vh_respell_error(whole->settings->spelling, VH_STUDY_NO_MEMORY(error), error);
    for (int load = 0; load < whole->load_count; load++)
        study->result.unconverged |= !whole->loads[load]->converged;
    tally work = {.error = error};
    for (int size = 0; size < study->result.size_count; size++)
        work.total += (double)study->sizes[size].count * vh_voxels_of(study->sizes[size].size);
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
