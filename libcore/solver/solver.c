/* Creating a solver: every automatic choice is resolved here. */
#include "libcore/solver/solver.h"
#include "libcore/base/status.h"
#include "libcore/base/symmetric.h"
#include "libcore/base/threads.h"
#include "libcore/solver/problem.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CORE_VARIATION 0.1 /* of its area, along a core's axis */

/* The first label whose conductivity gives `wanted` in a test, or -1. */
static int label_where(const voxhom_solver *solver, bool (*test)(const double k[6]), bool wanted)
{
    for (int p = 0; p < solver->result.phase_count; p++)
        if (test(solver->phases[p].conductivity) == wanted)
            return solver->phases[p].label;
    return -1;
}

static voxhom_status resolve_scheme(voxhom_solver *solver, voxhom_error *error)
{
    voxhom_options *options = &solver->options;
    const int full = label_where(solver, vh_symmetric_is_diagonal, false);
    const int insulator = label_where(solver, vh_symmetric_is_zero, true);
    const bool on_fields =
        options->method == VOXHOM_METHOD_CG_LS || options->method == VOXHOM_METHOD_BICG;
    if (options->scheme == VOXHOM_SCHEME_AUTO)
        options->scheme = full < 0    ? VOXHOM_SCHEME_FV
                          : on_fields ? VOXHOM_SCHEME_SPECTRAL
                                      : VOXHOM_SCHEME_FE;
    if (options->scheme == VOXHOM_SCHEME_FV && full >= 0)
        return VH_FAIL(
            error, VOXHOM_BAD_ARGUMENT,
            "label %d has off-diagonal entries, which finite volumes cannot hold; use --scheme fe",
            full);
    if (options->scheme == VOXHOM_SCHEME_SPECTRAL && insulator >= 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "label %d insulates, which the spectral scheme cannot hold; use --scheme fv "
                       "or --scheme fe%s",
                       insulator, on_fields ? ", with --method cg" : "");
    return VOXHOM_OK;
}

static voxhom_status resolve_core(voxhom_solver *solver, voxhom_error *error)
{
    voxhom_options *options = &solver->options;
    double variation[3];
    if (!vh_survey_core(solver->grid, options->outside_label, variation))
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; " VH_MEMORY_CURES);
    unsigned even = 0;
    int best = 2;
    for (int axis = 2; axis >= 0; axis--) {
        even |= (unsigned)(variation[axis] <= CORE_VARIATION) << axis;
        best = variation[axis] < variation[best] ? axis : best;
    }
    if (!even)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "label %d does not surround a core: even along %c the area inside it varies by "
            "%.0f %%; crop the core's ends, or leave out --outside",
            options->outside_label, "xyz"[best], 100 * variation[best]);
    const unsigned asked = vh_has_e0(options) ? 1U << vh_axis_of(options->e0) : options->loads;
    if (asked & ~even)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "with --outside the plates must lie across the core's axis, which is %c; use --load %c",
            "xyz"[best], "xyz"[best]);
    if (!asked)
        options->loads = 1U << best;
    return VOXHOM_OK;
}

static void list_loads(voxhom_solver *solver)
{
    voxhom_options *options = &solver->options;
    if (!vh_has_e0(options) && !options->loads)
        options->loads = VOXHOM_LOAD_X | VOXHOM_LOAD_Y | VOXHOM_LOAD_Z;
    for (int axis = -1; axis < 3; axis++) {
        if (axis < 0 ? !vh_has_e0(options) : !(options->loads >> axis & 1))
            continue;
        voxhom_load_result *load = &solver->loads[solver->result.load_count];
        *load =
            (voxhom_load_result){.axis = axis, .mean_j = {NAN, NAN, NAN}, .error_estimate = NAN};
        for (int i = 0; i < 3; i++)
            load->e0[i] = axis < 0 ? options->e0[i] : i == axis;
        solver->load_list[solver->result.load_count++] = load;
    }
}

bool vh_solver_bound_job(const voxhom_solver *solver, bool is_upper, voxhom_options *options,
                         vh_materials *materials, vh_job *job)
{
    *options = solver->options;
    options->scheme = is_upper ? VOXHOM_SCHEME_FE : VOXHOM_SCHEME_FV;
    options->method = VOXHOM_METHOD_CG;
    options->preconditioner = VOXHOM_PRECOND_AUTO;
    options->stop = VOXHOM_STOP_TENSOR;
    options->keep_fields = false;
    if (options->memory_limit) {
        const double left =
            (double)options->memory_limit - vh_plan_kept_bytes(&solver->job, &solver->plan);
        options->memory_limit = (uint64_t)fmax(left, 1);
    }
    *materials = solver->materials;
    if (!is_upper)
        vh_materials_lower_to_diagonal(materials);
    *job = solver->job;
    job->options = options;
    job->materials = materials;
    return options->scheme != solver->options.scheme || solver->options.stop != VOXHOM_STOP_TENSOR;
}

static double peak_bytes(const voxhom_solver *solver)
{
    double peak = vh_plan_peak_bytes(&solver->job, &solver->plan);
    for (int is_upper = 0; solver->options.bounds && is_upper < 2; is_upper++) {
        voxhom_options options;
        vh_materials materials;
        vh_job job;
        if (!vh_solver_bound_job(solver, is_upper, &options, &materials, &job))
            continue;
        const vh_plan plan = vh_plan_for(&job);
        peak = fmax(peak, vh_plan_kept_bytes(&solver->job, &solver->plan) +
                              vh_plan_peak_bytes(&job, &plan));
    }
    return peak;
}

static voxhom_status check_memory(const voxhom_solver *solver, voxhom_error *error)
{
    const vh_comm *comm = solver->grid->comm;
    const double need = (double)solver->result.memory_estimate,
                 supply = (double)solver->options.memory_limit;
    const bool is_short = supply > 0 && need > supply;
    double sums[3] = {is_short, is_short ? need : 0, is_short ? supply : 0};
    comm->sum(comm, sums, 3);
    if (sums[0] == 0)
        return VOXHOM_OK;
    return VH_FAIL(
        error, VOXHOM_NO_MEMORY,
        "the solve needs about %.3g GB of memory%s, and %.3g GB are available; %s",
        sums[1] / sums[0] * 1e-9, comm->size > 1 ? " a rank" : "", sums[2] / sums[0] * 1e-9,
        comm->size > 1 ? "crop or bin the scan, solve one load (--load z), or use more nodes"
                       : VH_MEMORY_CURES);
}

static voxhom_status plan_run(voxhom_solver *solver, voxhom_error *error)
{
    voxhom_options *options = &solver->options;
    voxhom_status status = resolve_scheme(solver, error);
    if (!status && options->has_outside)
        status = resolve_core(solver, error);
    if (status)
        return status;
    list_loads(solver);
    options->threads = vh_threads_grant(options->threads);
    if (!options->max_iterations)
        options->max_iterations = options->method == VOXHOM_METHOD_BASIC ? 100000 : 20000;
    solver->job =
        (vh_job){solver->grid, &solver->materials, options,
                 vh_survey_occupancy(solver->grid, &solver->materials), solver->result.load_count};
    solver->plan = vh_plan_for(&solver->job);
    options->preconditioner = solver->plan.preconditioner;
    solver->result.double_precision = solver->plan.double_precision;
    solver->result.memory_estimate = (uint64_t)peak_bytes(solver);
    vh_solver_describe_sample(solver);
    return check_memory(solver, error);
}

voxhom_status voxhom_solver_create(const voxhom_grid *grid, const voxhom_phase *phases,
                                   size_t phase_count, const voxhom_options *options,
                                   voxhom_solver **solver, voxhom_error *error)
{
    if (!grid || !solver)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a solver needs a grid and a place to go");
    *solver = NULL;
    voxhom_status status = vh_check_problem(phases, phase_count, options, error);
    if (status)
        return status;
    voxhom_solver *made = calloc(1, sizeof *made);
    if (!vh_comm_all(grid->comm, made != NULL)) {
        free(made);
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory; " VH_MEMORY_CURES);
    }
    made->grid = grid;
    made->result = (voxhom_result){.settings = &made->options,
                                   .phases = made->phase_list,
                                   .loads = made->load_list,
                                   .warnings = made->warning_list};
    status = vh_options_adopt(options, &made->options, error);
    if (!status)
        status = vh_solver_take_phases(made, phases, phase_count, error);
    if (!status)
        status = plan_run(made, error);
    if (status)
        voxhom_solver_destroy(made);
    else
        *solver = made;
    return status;
}

void voxhom_solver_destroy(voxhom_solver *solver)
{
    for (int stage = 0; solver && stage < 3; stage++)
        vh_stage_destroy(&solver->stages[stage]);
    free(solver);
}

const voxhom_result *voxhom_solver_result(const voxhom_solver *solver)
{
    return &solver->result;
}
