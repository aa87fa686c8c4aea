/* A plan or a result as JSON. Jansson's "o" takes a reference even when it fails, and fails on
 * NULL, so one check at the end serves. */
#include "apps/solve/solve.h"
#include "io/json.h"
#include "libcore/grid/grid.h"

#include <math.h>
#include <stdlib.h>

static json_t *rows(const double matrix[3][3])
{
    return json_pack("[ooo]", vh_json_numbers(matrix[0], 3), vh_json_numbers(matrix[1], 3),
                     vh_json_numbers(matrix[2], 3));
}

static json_t *interval(const double lower[3], const double upper[3])
{
    if (isnan(lower[0]) && isnan(lower[1]) && isnan(lower[2]))
        return json_null();
    return json_pack("{s:o, s:o}", "lower", vh_json_numbers(lower, 3), "upper",
                     vh_json_numbers(upper, 3));
}

static json_t *grid_json(const vh_solve_job *job)
{
    json_t *phases = json_array();
    for (int i = 0; i < job->result->phase_count; i++) {
        const voxhom_phase_result *phase = job->result->phases[i];
        phases = vh_json_append(phases, json_pack("{s:i, s:I, s:o, s:o}", "label", phase->label,
                                                  "voxels", (json_int_t)phase->voxels, "fraction",
                                                  vh_json_number(phase->fraction), "conductivity",
                                                  vh_json_numbers(phase->conductivity, 6)));
    }
    return json_pack("{s:o, s:o, s:s, s:o, s:o}", "size", vh_json_integers(job->header->size, 3),
                     "voxel_size", vh_json_numbers(job->header->voxel_size, 3), "length_unit",
                     vh_length_unit(job->header), "phases", phases, "history",
                     vh_json_text(job->header->history));
}

static json_t *conductivities(const voxhom_result *result)
{
    json_t *by_label = json_object();
    for (int i = 0; i < result->phase_count; i++) {
        const voxhom_phase_result *phase = result->phases[i];
        char label[16];
        (void)snprintf(label, sizeof label, "%d", phase->label);
        if (!vh_is_outside(result->settings, phase->label) &&
            json_object_set_new(by_label, label, vh_json_numbers(phase->conductivity, 6)) != 0) {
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
    const bool prescribed = result->loads[0]->axis < 0;
    json_t *axes = prescribed ? json_null() : json_array();
    for (int i = 0; i < result->load_count && !prescribed; i++)
        axes = vh_json_append(axes, json_string(vh_load_name(result->loads[i]->axis)));
    char *command = vh_solve_command(job);
    // clang-format off
    json_t *made = json_pack(
        "{s:o, s:o, s:o, s:s, s:s?, s:o, s:o, s:s, s:s, s:f, s:s, s:f, s:s, s:I, s:b, s:o, s:s, "
        "s:i, s:i, s:o}",
        "grid", vh_json_text(job->grid_path),
        "array", vh_json_text(job->request->array),
        "conductivity", conductivities(result),
        "bc", vh_boundary_names[settings->boundary],
        "sides", settings->boundary == VOXHOM_BC_PLATES ? vh_sides_names[settings->sides] : NULL,
        "load", axes,
        "e0", prescribed ? vh_json_numbers(settings->e0, 3) : json_null(),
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
        "command", command ? vh_json_text(command) : NULL);
    // clang-format on
    free(command);
    return made;
}

static json_t *loads_json(const voxhom_result *result)
{
    json_t *loads = json_array();
    for (int i = 0; i < result->load_count; i++) {
        const voxhom_load_result *load = result->loads[i];
        // clang-format off
        loads = vh_json_append(loads, json_pack(
            "{s:o, s:o, s:I, s:b, s:b, s:o, s:o, s:o}",
            "e0", vh_json_numbers(load->e0, 3),
            "mean_j", vh_json_numbers(load->mean_j, 3),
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

json_t *vh_solve_json(const vh_solve_job *job)
{
    const voxhom_result *result = job->result;
    const bool complete = !isnan(result->principal_values[0]);
    json_t *hashin_shtrikman =
        isnan(result->hashin_shtrikman_lower)
            ? json_null()
            : json_pack("{s:o, s:o}", "lower", vh_json_number(result->hashin_shtrikman_lower),
                        "upper", vh_json_number(result->hashin_shtrikman_upper));
    // clang-format off
    return json_pack(
        "{s:o, s:o, s:b, s:b, s:b, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:I, s:o}",
        "grid", grid_json(job),
        "settings", vh_solve_settings_json(job),
        "converged", vh_solve_converged(job),
        "interrupted", job->interrupted,
        "dry_run", job->dry_run,
        "tensor", rows(result->tensor),
        "principal_values", complete ? vh_json_numbers(result->principal_values, 3) : json_null(),
        "principal_axes", complete ? rows(result->principal_axes) : json_null(),
        "wiener", interval(result->wiener_lower, result->wiener_upper),
        "hashin_shtrikman", hashin_shtrikman,
        "bounds", interval(result->bounds_lower, result->bounds_upper),
        "porosity", vh_json_number(result->porosity),
        "tortuosity", vh_json_numbers(result->tortuosity, 3),
        "formation_factor", vh_json_numbers(result->formation_factor, 3),
        "connected_fraction", vh_json_numbers(result->connected_fraction, 3),
        "loads", loads_json(result),
        "memory_estimate", (json_int_t)job->memory_needed,
        "seconds", vh_json_number(job->seconds));
    // clang-format on
}
