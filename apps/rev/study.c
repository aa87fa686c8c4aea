#include "apps/rev/study.h"

#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <gsl/gsl_rng.h>
#include <inttypes.h>
#include <omp.h>

enum {
    LEAST_SAMPLES = 3,
    SHOWN_LABELS = 4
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

/* Each tile is as likely as any other (Knuth's selection sampling). */
static void pick_tiles(const vh_tiling *tiling, vh_study_size *size, gsl_rng *random)
{
    const int64_t tiles = vh_tile_count(tiling, size->edge);
    for (int64_t tile = 0, picked = 0; picked < size->count; tile++)
        if (gsl_rng_uniform(random) * (double)(tiles - tile) < (double)(size->count - picked))
            vh_tile_origin(tiling, size->edge, tile, size->origins + 3 * picked++);
}

static voxhom_status plan_size(vh_study *study, int64_t edge, gsl_rng *random, voxhom_error *error)
{
    const int64_t tiles = vh_tile_count(&study->tiling, edge), most = study->request->samples;
    if (tiles < LEAST_SAMPLES)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "--sizes: fewer than %d sub-volumes of edge %" PRId64
                       " fit into the grid; keep to %" PRId64 " or less",
                       LEAST_SAMPLES, edge, study->tiling.largest_edge);
    vh_study_size *size = &study->sizes[study->size_count++];
    *size = (vh_study_size){.edge = edge, .count = tiles < most ? tiles : most};
    vh_tile_size(&study->tiling, edge, size->size);
    size->origins = VH_NEW(&study->arena, int64_t, 3 * size->count);
    if (!size->origins)
        return out_of_memory(error);
    pick_tiles(&study->tiling, size, random);
    return VOXHOM_OK;
}

static voxhom_status plan_sizes(vh_study *study, voxhom_error *error)
{
    const int64_t *size = voxhom_grid_size(study->whole.grid);
    study->tiling = vh_tiling_of(size);
    study->voxels = voxels_of(size);
    vh_edges edges = study->request->edges;
    if (edges.count == 0)
        edges.count = vh_default_edges(&study->tiling, edges.edge);
    if (edges.count == 0 || study->tiling.largest_edge == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "a grid of %" PRId64 " x %" PRId64 " x %" PRId64
                       " voxels is too small to cut into sub-volumes; use a larger one",
                       size[0], size[1], size[2]);
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    if (!random)
        return out_of_memory(error);
    gsl_rng_set(random, (unsigned long)study->request->seed);
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; !status && i < edges.count; i++)
        status = plan_size(study, edges.edge[i], random, error);
    gsl_rng_free(random);
    return status;
}

static vh_quantity *add_quantity(vh_study *study, int axis, int label, double whole)
{
    vh_quantity *quantity = &study->quantities[study->quantity_count++];
    *quantity = (vh_quantity){.axis = axis, .label = label, .whole = whole, .is_shown = true};
    if (axis >= 0)
        snprintf(quantity->name, sizeof quantity->name, "K%c%c", 'x' + axis, 'x' + axis);
    else
        snprintf(quantity->name, sizeof quantity->name, "fraction %d", label);
    for (int i = 0; i < study->size_count; i++)
        quantity->values[i] = VH_NEW(&study->arena, double, study->sizes[i].count);
    return quantity;
}

static bool is_among_largest(const voxhom_result *result, int phase)
{
    int before = 0;
    for (int other = 0; other < result->phase_count; other++) {
        const int64_t lead = result->phases[other]->voxels - result->phases[phase]->voxels;
        before += lead > 0 || (lead == 0 && other < phase);
    }
    return before < SHOWN_LABELS;
}

static voxhom_status list_quantities(vh_study *study, voxhom_error *error)
{
    const voxhom_result *result = study->whole.result;
    study->quantities = VH_NEW(&study->arena, vh_quantity, 3 + result->phase_count);
    if (!study->quantities)
        return out_of_memory(error);
    for (int load = 0; load < result->load_count; load++) {
        const int axis = result->loads[load]->axis;
        add_quantity(study, axis, -1, result->tensor[axis][axis]);
    }
    for (int phase = 0; phase < result->phase_count; phase++)
        add_quantity(study, -1, result->phases[phase]->label, result->phases[phase]->fraction)
            ->is_shown = is_among_largest(result, phase);
    return study->arena.failed ? out_of_memory(error) : VOXHOM_OK;
}

/* ---- Solving ---- */

/* What all sub-volumes share. */
typedef struct {
    voxhom_phase phases[VOXHOM_MAX_PHASES];
    size_t phase_count;
    voxhom_options options;
} problem;

static problem problem_of(const vh_solve_job *whole)
{
    problem shared = {.phase_count = (size_t)whole->result->phase_count,
                      .options = whole->request->options};
    for (size_t i = 0; i < shared.phase_count; i++) {
        shared.phases[i].label = whole->result->phases[i]->label;
        for (int entry = 0; entry < 6; entry++)
            shared.phases[i].conductivity[entry] = whole->result->phases[i]->conductivity[entry];
    }
    /* Left to itself, a sub-volume that lacks a phase might choose another scheme. */
    shared.options.scheme = whole->result->settings->scheme;
    shared.options.threads = 1;
    return shared;
}

static voxhom_status cut_out(const voxhom_grid *whole, const int64_t origin[3],
                             const int64_t size[3], voxhom_grid **part, voxhom_error *error)
{
    vh_arena arena = {0};
    uint16_t *labels = VH_NEW(&arena, uint16_t, size[0] * size[1]);
    if (!labels)
        return out_of_memory(error);
    voxhom_status status = voxhom_grid_create(size, whole->voxel_size, part, error);
    for (int64_t z = 0; !status && z < size[2]; z++) {
        for (int64_t y = 0; y < size[1]; y++) {
            const int64_t row = (origin[2] + z) * whole->size[1] + origin[1] + y;
            const uint8_t *codes = whole->codes + row * whole->size[0] + origin[0];
            for (int64_t x = 0; x < size[0]; x++)
                labels[y * size[0] + x] = whole->label[codes[x]];
        }
        status = voxhom_grid_set_slices(*part, z, 1, labels, VOXHOM_UINT16, error);
    }
    vh_arena_release(&arena);
    return status;
}

static double value_in(const voxhom_result *result, const vh_quantity *quantity)
{
    if (quantity->axis >= 0)
        return result->tensor[quantity->axis][quantity->axis];
    for (int phase = 0; phase < result->phase_count; phase++)
        if (result->phases[phase]->label == quantity->label)
            return result->phases[phase]->fraction;
    return 0;
}

static voxhom_status solve_tile(vh_study *study, const problem *shared, int size, int64_t tile,
                                voxhom_error *error)
{
    voxhom_grid *grid = NULL;
    voxhom_solver *solver = NULL;
    voxhom_status status = cut_out(study->whole.grid, study->sizes[size].origins + 3 * tile,
                                   study->sizes[size].size, &grid, error);
    if (!status)
        status = voxhom_solver_create(grid, shared->phases, shared->phase_count, &shared->options,
                                      &solver, error);
    if (!status)
        status = voxhom_solver_run(solver, error);
    if (!status || status == VOXHOM_NOT_CONVERGED)
        for (int i = 0; i < study->quantity_count; i++)
            study->quantities[i].values[size][tile] =
                value_in(voxhom_solver_result(solver), &study->quantities[i]);
    voxhom_solver_destroy(solver);
    voxhom_grid_destroy(grid);
    return status;
}

typedef struct {
    double done, total; /* voxels */
    voxhom_status status;
} tally;

/* A thread takes a sub-volume. As they do not overlap, all together need about the memory that the
 * whole sample did. */
static void solve_size(vh_study *study, const problem *shared, int size, tally *work)
{
    vh_cli *cli = study->whole.cli;
#pragma omp parallel for schedule(dynamic)
    for (int64_t tile = 0; tile < study->sizes[size].count; tile++) {
        voxhom_status status;
#pragma omp critical(vh_study)
        status = work->status;
        if (status)
            continue;
        voxhom_error error;
        status = solve_tile(study, shared, size, tile, &error);
#pragma omp critical(vh_study)
        {
            work->done += voxels_of(study->sizes[size].size);
            if (status == VOXHOM_NOT_CONVERGED)
                study->unconverged++;
            else if (status)
                work->status = VH_FAIL(&cli->error, status, "a sub-volume of edge %" PRId64 ": %s",
                                       study->sizes[size].edge, error.message);
            if (omp_get_thread_num() == 0 && work->done < work->total)
                vh_cli_progress(cli, "sub-volumes", work->done / work->total, NULL);
        }
    }
}

static voxhom_status solve_sizes(vh_study *study, const problem *shared)
{
    tally work = {0};
    for (int size = 0; size < study->size_count; size++)
        work.total += (double)study->sizes[size].count * voxels_of(study->sizes[size].size);
    for (int size = 0; !work.status && size < study->size_count; size++)
        solve_size(study, shared, size, &work);
    if (!work.status)
        vh_cli_progress(study->whole.cli, "sub-volumes", 1, NULL);
    return work.status;
}

static void judge(const vh_study *study, vh_quantity *quantity)
{
    for (int i = 0; i < study->size_count; i++)
        quantity->scatter[i] = vh_scatter_of(quantity->values[i], study->sizes[i].count,
                                             voxels_of(study->sizes[i].size));
    quantity->finding = vh_judge(quantity->scatter, study->size_count, quantity->whole,
                                 study->voxels, study->request->precision);
}

voxhom_status vh_study_run(vh_study *study)
{
    voxhom_error *error = &study->whole.cli->error;
    voxhom_status status = plan_sizes(study, error);
    if (!status)
        status = vh_solve_plan(&study->whole);
    if (!status)
        status = vh_solve_run(&study->whole);
    study->unconverged = status == VOXHOM_NOT_CONVERGED;
    if (status && !study->unconverged)
        return status;

    const problem shared = problem_of(&study->whole);
    status = list_quantities(study, error);
    if (!status)
        status = solve_sizes(study, &shared);
    for (int i = 0; !status && i < study->quantity_count; i++)
        judge(study, &study->quantities[i]);
    return status;
}

void vh_study_release(vh_study *study)
{
    vh_solve_release(&study->whole);
    vh_arena_release(&study->arena);
}

vh_verdict vh_study_verdict(const vh_study *study)
{
    vh_verdict worst = VH_VALUE_IS_ZERO; /* a direction without a path counts only if all are so */
    for (int i = 0; i < study->quantity_count && study->quantities[i].axis >= 0; i++) {
        const vh_verdict verdict = study->quantities[i].finding.verdict;
        if (verdict == VH_TOO_SMALL)
            return verdict;
        if (verdict != VH_VALUE_IS_ZERO && (worst == VH_VALUE_IS_ZERO || worst == VH_LARGE_ENOUGH))
            worst = verdict;
    }
    return worst;
}
