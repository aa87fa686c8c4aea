/* A plan and a result, for people to read. */
#include "apps/solve/solve.h"
#include "io/quantities.h"
#include "libcore/base/memory.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    TITLE_WIDTH = 30
};

static void print_phases(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    const vh_phase_group *groups = job->groups.list;
    int width = 8;
    for (int i = 0; i < job->groups.count; i++)
        width = (int)fmax(width, (double)strlen(groups[i].labels));
    vh_cli_print(cli, "\n%-*s %14s %10s   %s\n", width, "Label", "Voxels", "Fraction",
                 job->result->property->rule_title);
    for (int i = 0; i < job->groups.count; i++) {
        vh_cli_print(cli, "%-*s %14" PRId64, width, groups[i].labels, groups[i].voxels);
        if (groups[i].first->is_outside)
            vh_cli_print(cli, " %10s", "-");
        else
            vh_cli_print(cli, " %10.6f", groups[i].fraction);
        vh_cli_print(cli, "   %s\n", groups[i].material);
    }
}

static void print_problem(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    const voxhom_options *settings = job->result->settings;
    const int64_t *size = job->header->size;
    const double *edge = job->header->voxel_size;
    vh_cli_print(cli, "Grid      %" PRId64 " x %" PRId64 " x %" PRId64 " voxels", size[0], size[1],
                 size[2]);
    if (edge[0] != edge[1] || edge[0] != edge[2])
        vh_cli_print(cli, " of %g x %g x %g", edge[0], edge[1], edge[2]);
    else if (job->header->in_micrometres)
        vh_cli_print(cli, " of %g", edge[0]);
    vh_cli_print(cli, "%s\nBoundary  %s", job->header->in_micrometres ? " um" : "",
                 vh_boundary_names[settings->boundary]);
    if (settings->boundary == VOXHOM_BC_PLATES)
        vh_cli_print(cli, ", %s sides", vh_sides_names[settings->sides]);
    vh_cli_print(cli, "\nMethod    %s, %s with %s, %s precision, %s tolerance %g, %d thread%s",
                 vh_scheme_names[settings->scheme], vh_method_names[settings->method],
                 vh_preconditioner_names[settings->preconditioner],
                 job->result->double_precision ? "double" : "single", vh_stop_names[settings->stop],
                 settings->tolerance, settings->threads, settings->threads == 1 ? "" : "s");
    if (job->grid->comm->size > 1)
        vh_cli_print(cli, " on each of %d ranks", job->grid->comm->size);
    vh_cli_print(cli, "\n");
}

void vh_solve_print_plan(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    print_problem(job);
    vh_cli_print(cli, "Loads    ");
    for (int i = 0; i < job->result->load_count; i++)
        vh_cli_print(cli, " %s", job->result->loads[i]->name);
    vh_cli_print(cli, "%s\nMemory    %s needed%s, %s available\n",
                 job->result->settings->bounds ? ", and the bounds" : "",
                 vh_format_bytes((double)job->memory_needed).text,
                 job->grid->comm->size > 1 ? " per rank" : "",
                 vh_format_bytes((double)job->memory_available).text);
    print_phases(job);
}

static void print_loads(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    vh_cli_print(cli, "\n%-8s %14s %10s %10s\n", "Load", "Iterations", "Error", "Seconds");
    for (int i = 0; i < job->result->load_count; i++) {
        const voxhom_load_result *load = job->result->loads[i];
        if (load->finished)
            vh_cli_print(cli, "%-8s %14" PRId64 " %10.2g %10.2f%s\n", load->name, load->iterations,
                         load->error_estimate, load->seconds,
                         load->converged ? "" : "   NOT CONVERGED");
        else
            vh_cli_print(cli, "%-8s %14s\n", load->name, "INTERRUPTED");
    }
}

static void print_heading(vh_cli *cli, const char *title, const char *const *names, int count)
{
    vh_cli_print(cli, "\n%-*s", TITLE_WIDTH, title);
    for (int i = 0; i < count; i++)
        vh_cli_print(cli, " %14s", names[i]);
    vh_cli_print(cli, "\n");
}

/* Leaves out a row in which nothing is known. */
static void print_row(vh_cli *cli, const char *title, const voxhom_quantity *quantity, int row)
{
    const int first = row * quantity->columns;
    if (!vh_shows_any(quantity, first, quantity->columns))
        return;
    vh_cli_print(cli, "  %-*s", TITLE_WIDTH - 2, title);
    for (int i = first; i < first + quantity->columns; i++)
        if (isnan(vh_shown_value(quantity, i)))
            vh_cli_print(cli, " %14s", "-");
        else
            vh_cli_print(cli, " %14.7g", vh_shown_value(quantity, i));
    vh_cli_print(cli, "\n");
}

static void print_prescribed(vh_cli *cli, const voxhom_result *result)
{
    const voxhom_property *property = result->property;
    voxhom_quantity mean = {.columns = property->component_count, .values = result->loads[0]->load};
    print_heading(cli, "Prescribed load", property->components, mean.columns);
    print_row(cli, property->load_name, &mean, 0);
    mean.values = result->loads[0]->response;
    print_row(cli, property->response_name, &mean, 0);
}

/* Lists that follow one another with the same columns share a table. */
static void print_quantities(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    const voxhom_result *result = job->result;
    const voxhom_quantity *last = NULL;
    for (int i = 0; i < result->quantity_count; i++) {
        const voxhom_quantity *quantity = result->quantities[i];
        if (!vh_shows_any(quantity, 0, vh_entry_count(quantity)))
            continue;
        const vh_title title = vh_title_of(quantity, job->header->in_micrometres);
        if (quantity->columns == 0)
            vh_cli_print(cli, "%s%s: %.7g\n", last && last->columns == 0 ? "" : "\n", title.text,
                         quantity->values[0]);
        else if (quantity->rows > 0 || !last || last->rows > 0 ||
                 last->column_names != quantity->column_names)
            print_heading(cli, quantity->rows > 0 ? title.text : "", quantity->column_names,
                          quantity->columns);
        if (quantity->columns > 0 && quantity->rows == 0)
            print_row(cli, title.text, quantity, 0);
        for (int row = 0; row < quantity->rows; row++)
            print_row(cli, quantity->row_names[row], quantity, row);
        last = quantity;
    }
}

static void print_statements(vh_cli *cli, const voxhom_result *result,
                             const voxhom_uncertainty *uncertainty)
{
    vh_cli_print(cli, "Best estimate for the specimen's true shape, with its interval\n");
    for (int i = 0; i < uncertainty->statement_count; i++) {
        const voxhom_statement *said = uncertainty->statements[i];
        const voxhom_load_result *load = result->loads[i];
        if (said->quote)
            vh_cli_print(cli, "  %s = %s; the voxels as they are give %.4g\n", load->value_name,
                         said->quote, load->value);
        else
            vh_cli_print(cli, "  %s has none; the voxels as they are give %.4g\n", load->value_name,
                         load->value);
        const char *const more[] = {said->doubt, said->derived, said->advice};
        for (size_t line = 0; line < sizeof more / sizeof *more; line++)
            if (more[line])
                vh_cli_print(cli, "        %s\n", more[line]);
    }
    vh_cli_print(cli, "\n");
}

void vh_solve_print_summary(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    const voxhom_result *result = job->result;
    if (job->uncertainty)
        print_statements(cli, result, job->uncertainty);
    print_problem(job);
    print_phases(job);
    print_loads(job);
    if (result->loads[0]->axis < 0)
        print_prescribed(cli, result);
    print_quantities(job);
    for (int i = 0; i < result->load_count; i++)
        if (result->loads[i]->value == 0)
            vh_cli_print(cli, "No path carries load %s (no percolation), so its %s is exactly 0.\n",
                         result->loads[i]->name, result->property->name);
    if (job->interrupted)
        vh_cli_print(cli, "INTERRUPTED: these are the results of the finished loads alone.\n");
    else if (!vh_solve_converged(job))
        vh_cli_print(cli, "NOT CONVERGED: these results do not meet the tolerance.\n");
}
