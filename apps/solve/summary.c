/* A plan and a result, for people to read. */
#include "apps/solve/solve.h"
#include "libcore/base/memory.h"
#include "libcore/grid/grid.h"

#include <inttypes.h>
#include <math.h>

static void print_phases(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    vh_cli_print(cli, "\n%-8s %14s %10s   %s\n", "Label", "Voxels", "Fraction", "Conductivity");
    for (int i = 0; i < job->result->phase_count; i++) {
        const voxhom_phase_result *phase = job->result->phases[i];
        vh_cli_print(cli, "%-8d %14" PRId64, phase->label, phase->voxels);
        if (vh_is_outside(job->result->settings, phase->label)) {
            vh_cli_print(cli, " %10s   outside the core\n", "-");
            continue;
        }
        vh_cli_print(cli, " %10.6f  ", phase->fraction);
        for (int entry = 0; entry < vh_conductivity_length(phase->conductivity); entry++)
            vh_cli_print(cli, "%s%.7g", entry ? ", " : " ", phase->conductivity[entry]);
        vh_cli_print(cli, "\n");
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
        vh_cli_print(cli, " %s", vh_load_name(job->result->loads[i]->axis));
    vh_cli_print(cli, "%s\nMemory    %s needed%s, %s available\n",
                 job->result->settings->bounds ? ", and the bounds" : "",
                 vh_format_bytes((double)job->memory_needed).text,
                 job->grid->comm->size > 1 ? " a rank" : "",
                 vh_format_bytes((double)job->memory_available).text);
    print_phases(job);
}

static void print_loads(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    vh_cli_print(cli, "\n%-8s %14s %10s %10s\n", "Load", "Steps", "Error", "Seconds");
    for (int i = 0; i < job->result->load_count; i++) {
        const voxhom_load_result *load = job->result->loads[i];
        if (load->finished)
            vh_cli_print(cli, "%-8s %14" PRId64 " %10.2g %10.2f%s\n", vh_load_name(load->axis),
                         load->iterations, load->error_estimate, load->seconds,
                         load->converged ? "" : "   NOT CONVERGED");
        else
            vh_cli_print(cli, "%-8s %14s\n", vh_load_name(load->axis), "INTERRUPTED");
    }
}

/* Leaves out a row in which nothing is known. */
static void print_row(vh_cli *cli, const char *title, const double values[3])
{
    if (isnan(values[0]) && isnan(values[1]) && isnan(values[2]))
        return;
    vh_cli_print(cli, "%-22s", title);
    for (int i = 0; i < 3; i++)
        if (isnan(values[i]))
            vh_cli_print(cli, " %14s", "-");
        else
            vh_cli_print(cli, " %14.7g", values[i] + 0.0);
    vh_cli_print(cli, "\n");
}

static void print_axes(vh_cli *cli, const char *title)
{
    vh_cli_print(cli, "\n%-22s %14s %14s %14s\n", title, "x", "y", "z");
}

static void print_tensor(vh_cli *cli, const voxhom_result *result)
{
    if (result->loads[0]->axis < 0) {
        print_axes(cli, "Prescribed field");
        print_row(cli, "  mean e", result->loads[0]->e0);
        print_row(cli, "  mean j", result->loads[0]->mean_j);
        return;
    }
    print_axes(cli, "Effective tensor K");
    for (int i = 0; i < 3; i++)
        print_row(cli, (const char[]){' ', ' ', "xyz"[i], '\0'}, result->tensor[i]);
    if (isnan(result->principal_values[0]))
        return;
    print_axes(cli, "Principal values, axes");
    for (int i = 0; i < 3; i++) {
        const double *axis = result->principal_axes[i];
        vh_cli_print(cli, "  %-20.7g %14.4f %14.4f %14.4f\n", result->principal_values[i],
                     axis[0] + 0.0, axis[1] + 0.0, axis[2] + 0.0);
    }
}

static void print_by_axis(vh_cli *cli, const voxhom_result *result)
{
    const bool porous = result->porosity < 1;
    print_axes(cli, "Along each axis");
    print_row(cli, "  exact Kii at least", result->bounds_lower);
    print_row(cli, "  exact Kii at most", result->bounds_upper);
    print_row(cli, "  Wiener lower bound", result->wiener_lower);
    print_row(cli, "  Wiener upper bound", result->wiener_upper);
    print_row(cli, "  tortuosity factor", result->tortuosity);
    print_row(cli, "  formation factor", result->formation_factor);
    if (porous)
        print_row(cli, "  connected porosity", result->connected_fraction);
    if (porous || !isnan(result->hashin_shtrikman_lower))
        vh_cli_print(cli, "\n");
    if (porous)
        vh_cli_print(cli, "Total porosity (the share that conducts): %.7g\n", result->porosity);
    if (!isnan(result->hashin_shtrikman_lower))
        vh_cli_print(cli, "Hashin-Shtrikman bounds, were the medium isotropic: %.7g to %.7g\n",
                     result->hashin_shtrikman_lower, result->hashin_shtrikman_upper);
}

void vh_solve_print_summary(const vh_solve_job *job)
{
    vh_cli *cli = job->cli;
    const voxhom_result *result = job->result;
    print_problem(job);
    print_phases(job);
    print_loads(job);
    print_tensor(cli, result);
    print_by_axis(cli, result);
    for (int i = 0; i < 3; i++)
        if (result->tensor[i][i] == 0)
            vh_cli_print(cli, "No conducting path runs along %c, so K%c%c is exactly 0.\n",
                         "xyz"[i], "xyz"[i], "xyz"[i]);
    if (job->interrupted)
        vh_cli_print(cli, "INTERRUPTED: these are the results of the finished loads alone.\n");
    else if (!vh_solve_converged(job))
        vh_cli_print(cli, "NOT CONVERGED: these results are short of the tolerance.\n");
}
