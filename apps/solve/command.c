/* The command that repeats a run. */
#include "apps/solve/solve.h"

#include <inttypes.h>
#include <stdlib.h>

static void put_numbers(FILE *stream, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        (void)fprintf(stream, "%s%s", i ? "," : "", vh_format_number(values[i]).text);
}

static void put_problem(FILE *stream, const voxhom_result *result)
{
    const voxhom_options *settings = result->settings;
    if (settings->has_outside)
        (void)fprintf(stream, " --outside %d", settings->outside_label);
    (void)fprintf(stream, " --bc %s", vh_boundary_names[settings->boundary]);
    if (settings->boundary == VOXHOM_BC_PLATES)
        (void)fprintf(stream, " --sides %s", vh_sides_names[settings->sides]);
    if (result->loads[0]->axis < 0) {
        (void)fprintf(stream, " --%s ", result->property->load_name);
        put_numbers(stream, result->loads[0]->load, result->property->component_count);
        return;
    }
    for (int i = 0; i < result->load_count; i++)
        (void)fprintf(stream, "%s%s", i ? "," : " --load ", result->loads[i]->name);
}

static void put_method(FILE *stream, const voxhom_options *settings)
{
    (void)fprintf(stream, " --scheme %s --precond %s --tol %s", vh_scheme_names[settings->scheme],
                  vh_preconditioner_names[settings->preconditioner],
                  vh_format_number(settings->tolerance).text);
    if (settings->stop != VOXHOM_STOP_TENSOR)
        (void)fprintf(stream, " --stop %s", vh_stop_names[settings->stop]);
    if (settings->method != VOXHOM_METHOD_CG)
        (void)fprintf(stream, " --method %s --omega %s", vh_method_names[settings->method],
                      vh_format_number(settings->omega).text);
    if (settings->bounds)
        (void)fputs(" --bounds", stream);
}

char *vh_solve_command(const vh_solve_job *job)
{
    vh_text text;
    char *materials = vh_cli_typed(job->cli, vh_material_options);
    FILE *stream = materials ? vh_text_open(&text) : NULL;
    if (!stream) {
        free(materials);
        return NULL;
    }
    (void)fputs("voxhom-solve", stream);
    vh_shell_add_path(stream, job->grid_path);
    if (job->request->array) {
        (void)fputs(" --array ", stream);
        vh_shell_quote(stream, job->request->array);
    }
    (void)fputs(materials, stream);
    free(materials);
    put_problem(stream, job->result);
    put_method(stream, job->result->settings);
    if (job->request->options.max_iterations)
        (void)fprintf(stream, " --max-iterations %" PRId64, job->request->options.max_iterations);
    return vh_text_close(&text);
}
