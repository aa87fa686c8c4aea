/* A plan or a result as JSON. Jansson's "o" takes a reference even when it fails, and fails on
 * NULL, so one check at the end serves. */
#include "apps/solve/solve.h"
#include "io/json.h"
#include "io/quantities.h"
#include "libcore/grid/grid.h"

#include <math.h>
#include <stdlib.h>

static json_t *phase_json(const voxhom_result *result, const voxhom_phase_result *phase)
{
    json_t *made =
        json_pack("{s:i, s:I, s:o, s:o}", "label", phase->label, "voxels",
                  (json_int_t)phase->voxels, "fraction", vh_json_number(phase->fraction),
                  result->property->rule, vh_json_numbers(phase->constants, phase->constant_count));
    if (!isnan(phase->porosity))
        made = vh_json_join(made, json_pack("{sf}", "porosity", phase->porosity));
    if (!isnan(phase->fibre[0]))
        made = vh_json_join(made, json_pack("{so}", "fibre", vh_json_numbers(phase->fibre, 2)));
    return made;
}

static json_t *range_json(const voxhom_result *result, const vh_phase_group *group)
{
    const voxhom_phase_result whole = {group->first->label,
                                       group->voxels,
                                       group->fraction,
                                       .constants = group->mean,
                                       .constant_count = group->first->constant_count,
                                       .porosity = NAN,
                                       .fibre = {NAN}};
    const double greys[2] = {group->first->grey_value, group->last->grey_value};
    return vh_json_join(
        phase_json(result, &whole),
        json_pack("{si so}", "last_label", group->last->label, "grey", vh_json_numbers(greys, 2)));
}

static json_t *grid_json(const vh_solve_job *job)
{
    const vh_phase_groups *groups = &job->groups;
    json_t *phases = json_array();
    for (int i = 0; i < (groups->is_mapped ? groups->count : job->result->phase_count); i++)
        phases = vh_json_append(phases, groups->is_mapped
                                            ? range_json(job->result, &groups->list[i])
                                            : phase_json(job->result, job->result->phases[i]));
    return json_pack("{s:o, s:o, s:s, s:o, s:o}", "size", vh_json_integers(job->header->size, 3),
                     "voxel_size", vh_json_numbers(job->header->voxel_size, 3), "length_unit",
                     vh_length_unit(job->header), "phases", phases, "history",
                     vh_json_text(job->header->history));
}

static json_t *constants_json(const voxhom_result *result)
{
    json_t *by_label = json_object();
    for (int i = 0; i < result->phase_count; i++) {
        const voxhom_phase_result *phase = result->phases[i];
        char label[16];
        (void)snprintf(label, sizeof label, "%d", phase->label);
        if (!phase->is_outside && isnan(phase->grey_value) &&
            json_object_set_new(by_label, label,
                                vh_json_numbers(phase->constants, phase->constant_count)) != 0) {
            json_decref(by_label);
            return NULL;
        }
    }
    return by_label;
}

json_t *vh_solve_settings_json(const vh_solve_job *job)
{
    const voxhom_result *result = job->result;
    const voxhom_options *settings = result->settings;
    const voxhom_property *property = result->property;
    const bool prescribed = result->loads[0]->axis < 0;
    json_t *axes = prescribed ? json_null() : json_array();
    for (int i = 0; i < result->load_count && !prescribed; i++)
        axes = vh_json_append(axes, json_string(result->loads[i]->name));
    char *command = vh_solve_command(job);
    // clang-format off
    json_t *made = json_pack(
        "{s:o, s:o, s:o, s:s, s:s?, s:o, s:o, s:s, s:s, s:f, s:s, s:f, s:s, s:I, s:b, s:o, s:s, "
        "s:i, s:i, s:s?, s:o}",
        "grid", vh_json_text(job->grid_path),
        "array", vh_json_text(job->request->array),
        property->rule, constants_json(result),
        "bc", vh_boundary_names[settings->boundary],
        "sides", settings->boundary == VOXHOM_BC_PLATES ? vh_sides_names[settings->sides] : NULL,
        "load", axes,
        property->load_name, prescribed ? vh_json_numbers(result->loads[0]->load, property->component_count) : json_null(),
        "scheme", vh_scheme_names[settings->scheme],
        "method", vh_method_names[settings->method],
        "omega", settings->omega,
        "precond", vh_preconditioner_names[settings->preconditioner],
        "tol", settings->tolerance,
        "stop", vh_stop_names[settings->stop],
        "max_iterations", (json_int_t)settings->max_iterations,
        "bounds", settings->bounds,
        "outside", settings->has_outside ? json_integer(settings->outside_label) : json_null(),
        "precision", result->double_precision ? "double" : "single",
        "threads", settings->threads,
        "ranks", job->grid->comm->size,
        "interface_area", voxhom_result_quantity(result, "interface_area") ? vh_area_names[settings->interface_area] : NULL,
        "command", command ? vh_json_text(command) : NULL);
    // clang-format on
    free(command);
    return made;
}

static json_t *loads_json(const voxhom_result *result)
{
    const voxhom_property *property = result->property;
    json_t *loads = json_array();
    for (int i = 0; i < result->load_count; i++) {
        const voxhom_load_result *load = result->loads[i];
        // clang-format off
        loads = vh_json_append(loads, json_pack(
            "{s:s, s:o, s:o, s:I, s:b, s:b, s:o, s:o, s:o}",
            "name", load->name,
            property->load_name, vh_json_numbers(load->load, property->component_count),
            property->response_name, vh_json_numbers(load->response, property->component_count),
            "iterations", (json_int_t)load->iterations,
            "finished", load->finished,
            "converged", load->converged,
            "error_estimate", vh_json_number(load->error_estimate),
            "history", vh_json_numbers(load->history, load->history ? load->iterations : 0),
            "seconds", vh_json_number(load->seconds)));
        // clang-format on
    }
    return loads;
}

static json_t *uncertainty_json(const vh_solve_job *job)
{
    const voxhom_uncertainty *uncertainty = job->uncertainty;
    if (!uncertainty)
        return json_object();
    json_t *statements = json_array();
    for (int i = 0; i < uncertainty->statement_count; i++) {
        const voxhom_statement *said = uncertainty->statements[i];
        const voxhom_load_result *load = job->result->loads[i];
        statements =
            vh_json_append(statements, json_pack("{ss ss ss? ss? ss? ss? ss?}", "load", load->name,
                                                 "entry", load->value_name, "quote", said->quote,
                                                 "derived", said->derived, "doubt", said->doubt,
                                                 "largest", said->largest, "advice", said->advice));
    }
    return json_pack("{so}", "uncertainty",
                     vh_json_join(vh_quantities_json(VH_QUANTITIES_OF(uncertainty)),
                                  json_pack("{so}", "statements", statements)));
}

json_t *vh_solve_json(const vh_solve_job *job)
{
    const voxhom_result *result = job->result;
    // clang-format off
    json_t *start = json_pack(
        "{s:s, s:o, s:o, s:b, s:b, s:b}",
        "property", result->property->name,
        "grid", grid_json(job),
        "settings", vh_solve_settings_json(job),
        "converged", vh_solve_converged(job),
        "interrupted", job->interrupted,
        "dry_run", job->dry_run);
    json_t *end = json_pack(
        "{s:o, s:I, s:o}",
        "loads", loads_json(result),
        "memory_estimate", (json_int_t)job->memory_needed,
        "seconds", vh_json_number(job->seconds));
    // clang-format on
    return vh_json_join(
        vh_json_join(vh_json_join(start, vh_quantities_json(VH_QUANTITIES_OF(result))),
                     uncertainty_json(job)),
        end);
}
