#include "libcore/solver/result.h"
#include "libcore/physics/loads.h"

#include <math.h>
#include <string.h>

static void forget(double *values, size_t bytes)
{
    for (size_t i = 0; i < bytes / sizeof *values; i++)
        values[i] = NAN;
}

/* Float has no room for the peaks of a field beyond these orders, or no digits. */
static voxhom_type type_for(const voxhom_solver *solver, int kind, const voxhom_load_result *load)
{
    const double length = vh_length_of(load->load, solver->physics->property.component_count);
    double range[2];
    solver->physics->fields->magnitudes(&solver->job, kind, range);
    return length * range[1] > 1e28 || length * range[0] < 1e-28 ? VOXHOM_FLOAT64 : VOXHOM_FLOAT32;
}

static void list_fields(voxhom_solver *solver)
{
    const vh_field_set *set = solver->physics->fields;
    for (int i = 0; i < set->count * solver->result.load_count; i++) {
        const vh_field_kind *kind = &set->kinds[i % set->count];
        const voxhom_load_result *load = &solver->loads[i / set->count];
        (void)snprintf(solver->field_names[i], sizeof solver->field_names[i], "%s%s%s", kind->name,
                       load->axis < 0 ? "" : "_load_", load->axis < 0 ? "" : load->name);
        solver->fields[i] = (voxhom_field_info){.name = solver->field_names[i],
                                                .kind = kind->name,
                                                .title = kind->title,
                                                .load = i / set->count,
                                                .components = kind->components,
                                                .type = type_for(solver, i % set->count, load),
                                                .is_main_vector = kind->is_main_vector,
                                                .is_signed = kind->is_signed,
                                                .shear_factor = kind->shear_factor};
        solver->field_list[solver->result.field_count++] = &solver->fields[i];
    }
    if (!solver->job.directions)
        return;
    const int last = solver->result.field_count++;
    solver->fields[last] = (voxhom_field_info){.name = "fibre_direction",
                                               .kind = "fibre_direction",
                                               .load = -1,
                                               .components = 3,
                                               .type = VOXHOM_FLOAT32};
    solver->field_list[last] = &solver->fields[last];
}

static void forget_conduction(voxhom_result *result)
{
    double *const triples[] = {result->wiener_lower,     result->wiener_upper,
                               result->principal_values, result->bounds_lower,
                               result->bounds_upper,     result->tortuosity,
                               result->formation_factor, result->connected_fraction};
    for (size_t i = 0; i < sizeof triples / sizeof *triples; i++)
        forget(triples[i], 3 * sizeof(double));
    forget((double *)result->tensor, sizeof result->tensor);
    forget((double *)result->principal_axes, sizeof result->principal_axes);
    result->hashin_shtrikman_lower = result->hashin_shtrikman_upper = NAN;
}

bool vh_result_begin(voxhom_solver *solver)
{
    voxhom_result *result = &solver->result;
    const voxhom_phase_result **phases =
        VH_NEW(&solver->arena, const voxhom_phase_result *, solver->sample.phase_count);
    if (!phases)
        return false;
    for (int p = 0; p < solver->sample.phase_count; p++)
        phases[result->phase_count++] = &solver->sample.phases[p];
    for (int load = 0; load < result->load_count; load++)
        solver->load_list[load] = &solver->loads[load];
    result->settings = &solver->options;
    result->double_precision = solver->plan.double_precision;
    result->phases = phases;
    result->loads = solver->load_list;
    result->warnings = solver->warnings.list;
    result->property = &solver->physics->property;
    result->quantities = solver->quantities.list;
    result->fields = solver->field_list;
    list_fields(solver);
    forget_conduction(result);

    vh_findings *findings = &solver->findings;
    forget((double *)findings->matrix, sizeof findings->matrix);
    forget(findings->connected, sizeof findings->connected);
    forget(findings->coupling, sizeof findings->coupling);
    findings->surface = NAN;
    forget(findings->lower, sizeof findings->lower);
    forget(findings->upper, sizeof findings->upper);
    vh_result_update(solver);
    return true;
}

/* Along the load the energy gives the response, with the square of the field's error. */
static void take_response(const voxhom_solver *solver, const vh_load_group *group, int place,
                          voxhom_load_result *load)
{
    const vh_outcome *outcome = &group->outcomes[place];
    const double *direction = group->loading.mean[place];
    const int components = group->loading.components;
    double excess = -outcome->energy[place];
    for (int i = 0; i < components; i++)
        excess += direction[i] * outcome->response[i];
    for (int i = 0; i < components; i++)
        load->response[i] =
            vh_length_of(load->load, components) *
            vh_solver_unscale(solver,
                              outcome->response[i] - (load->converged ? excess * direction[i] : 0));
    if (components == 3)
        memcpy(load->mean_j, load->response, sizeof load->mean_j);
}

void vh_result_take_load(voxhom_solver *solver, int index)
{
    const int place = solver->places[index].load;
    const vh_load_group *group = &solver->groups[solver->places[index].group];
    const vh_outcome *outcome = &group->outcomes[place];
    voxhom_load_result *load = &solver->loads[index];
    solver->result.double_precision |= group->plan.double_precision;
    if (index == 0)
        solver->findings.surface = group->surface / solver->sample.inside;
    load->finished = true;
    load->converged = outcome->stop_reason == VH_CONVERGED;
    load->iterations = outcome->iterations;
    load->error_estimate = outcome->estimate;
    load->history = outcome->history;
    load->seconds = outcome->seconds;
    if (outcome->stop_reason == VH_DIVERGED)
        return;
    take_response(solver, group, place, load);

    /* A prescribed load along one axis gives that diagonal entry too. */
    vh_findings *findings = &solver->findings;
    const int axis = vh_axis_of(load->load, group->loading.components);
    if (axis < 0)
        return;
    for (int other = 0; other <= place; other++) {
        const int other_axis = vh_axis_of(group->loading.mean[other], group->loading.components);
        if (group->outcomes[other].stop_reason != VH_DIVERGED)
            findings->matrix[axis][other_axis] = findings->matrix[other_axis][axis] =
                vh_solver_unscale(solver, outcome->energy[other]);
    }
    const int64_t *size = solver->sample.grid->size;
    findings->coupling[axis] = vh_solver_unscale(solver, outcome->coupling);
    findings->responses[axis] =
        vh_solver_unscale(solver, outcome->response[axis] * group->loading.mean[place][axis]);
    load->value = findings->matrix[axis][axis];
    findings->connected[axis] =
        outcome->connected / round(solver->sample.inside * (double)(size[0] * size[1] * size[2]));
}

void vh_result_update(voxhom_solver *solver)
{
    double range[2][VH_MOST_LOADS];
    forget((double *)range, sizeof range);
    solver->quantities.count = 0;
    solver->physics->describe(&solver->job, &solver->findings, &solver->quantities, &solver->result,
                              range);
    solver->result.quantity_count = solver->quantities.count;
    solver->result.warning_count = solver->warnings.count;
    for (int i = 0; i < solver->result.load_count; i++) {
        voxhom_load_result *load = &solver->loads[i];
        const int axis = vh_axis_of(load->load, solver->physics->property.component_count);
        load->value_lower = axis < 0 ? NAN : range[0][axis];
        load->value_upper = axis < 0 ? NAN : range[1][axis];
    }
}

const voxhom_result *voxhom_solver_result(const voxhom_solver *solver)
{
    return &solver->result;
}

const voxhom_grid *voxhom_solver_grid(const voxhom_solver *solver)
{
    return solver->sample.grid;
}
