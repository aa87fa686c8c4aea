/* The study, for people to read. */
#include "apps/rev/study.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    char text[80];
} cell;

static cell size_text(const int64_t size[3])
{
    cell out;
    snprintf(out.text, sizeof out.text, "%" PRId64 " x %" PRId64 " x %" PRId64, size[0], size[1],
             size[2]);
    return out;
}

static cell percent_text(const char *sign, double share)
{
    cell out = {"-"};
    if (isfinite(share))
        snprintf(out.text, sizeof out.text, "%s%.*f %%", sign, fabs(share) < 0.01 ? 2 : 1,
                 100 * fabs(share));
    return out;
}

static void print_sizes(const vh_study *study, const voxhom_study_quantity *quantity)
{
    vh_cli *cli = study->whole->cli;
    vh_cli_print(cli, "%-20s %6s %12s %12s   %s\n", quantity->name, "count", "mean", "std. dev.",
                 "95 % interval of the mean");
    for (int i = 0; i < study->result->size_count; i++) {
        const voxhom_scatter *scatter = &quantity->scatter[i];
        vh_cli_print(cli, "  %-18s %6" PRId64 " %12.5g %12.3g   %.5g to %.5g\n",
                     size_text(study->result->sizes[i]->size).text, scatter->count, scatter->mean,
                     scatter->deviation, scatter->lower, scatter->upper);
    }
    vh_cli_print(cli, "  %-18s %6d %12.5g\n", size_text(study->tiling.size).text, 1,
                 quantity->whole);
    const voxhom_estimate *exponent = &quantity->finding.exponent;
    if (isfinite(exponent->best))
        vh_cli_print(cli, "  variance ~ volume^%.2f (+- %.2f), from edge %" PRId64 " on\n",
                     -exponent->best, exponent->upper - exponent->best,
                     study->result->sizes[quantity->finding.first]->edge);
    vh_cli_print(cli, "\n");
}

static cell needed_text(const vh_study *study, const voxhom_study_quantity *quantity)
{
    const double best = quantity->needed_edge.best, lower = quantity->needed_edge.lower,
                 upper = quantity->needed_edge.upper;
    cell out = {"-"};
    if (isnan(best))
        return out;
    if (isinf(best))
        return (cell){"too large to tell"};
    if (best < (double)study->result->sizes[quantity->finding.first]->edge + 0.01)
        snprintf(out.text, sizeof out.text, "%.0f or less", best);
    else if (isinf(upper))
        snprintf(out.text, sizeof out.text, "%.0f (at least %.0f)", best, lower);
    else
        snprintf(out.text, sizeof out.text, "%.0f (%.0f to %.0f)", best, lower, upper);
    return out;
}

static void print_finding(const vh_study *study, const voxhom_study_quantity *quantity)
{
    const voxhom_finding *finding = &quantity->finding;
    const char *reason = voxhom_verdict_reason(finding->verdict, study->whole->result->property);
    vh_cli_print(study->whole->cli, "  %-14s %9s %9s   %-20s %s%s%s\n", quantity->name,
                 percent_text("+-", finding->precision.best).text,
                 percent_text(finding->drift < -5e-5 ? "-" : "+", finding->drift).text,
                 needed_text(study, quantity).text, voxhom_verdict_name(finding->verdict),
                 reason ? ": " : "", reason ? reason : "");
}

/* For the direction that needs most. */
static void print_size_needed(const vh_study *study)
{
    double voxels = 0;
    for (int i = 0; i < study->result->quantity_count && study->result->quantities[i]->load >= 0;
         i++)
        voxels = fmax(voxels, study->result->quantities[i]->finding.needed.best);
    vh_cli *cli = study->whole->cli;
    const double edge = vh_edge_of(&study->tiling, voxels);
    if (isinf(edge)) {
        vh_cli_print(cli, "The size that would is too far beyond this one for the data to tell.\n");
        return;
    }
    vh_cli_print(cli, "That takes an edge of about %.0f voxels", edge);
    const double *voxel = study->whole->header->voxel_size;
    if (study->whole->header->in_micrometres && voxel[0] == voxel[1] && voxel[0] == voxel[2])
        vh_cli_print(cli, " (%.4g um)", round(edge) * voxel[0]);
    vh_cli_print(cli, ", or %.1f times the volume.\n", voxels / study->voxels);
}

static void print_conclusion(const vh_study *study)
{
    vh_cli *cli = study->whole->cli;
    const voxhom_verdict verdict = study->result->verdict;
    const char *symbol = study->whole->result->property->symbol;
    const double wanted = 100 * study->options->precision;
    if (voxhom_verdict_reason(verdict, study->whole->result->property))
        vh_cli_print(cli, "The data cannot tell whether the sample gives %s to %g %%: %s.\n",
                     symbol, wanted,
                     voxhom_verdict_reason(verdict, study->whole->result->property));
    else
        vh_cli_print(cli, "The sample is %s to give %s to %g %%.\n", voxhom_verdict_name(verdict),
                     symbol, wanted);
    if (verdict == VOXHOM_TOO_SMALL)
        print_size_needed(study);
    if (study->result->unconverged)
        vh_cli_print(cli, "NOT CONVERGED: %" PRId64 " of the solves behind these figures.\n",
                     study->result->unconverged);
}

void vh_study_print(const vh_study *study)
{
    vh_cli *cli = study->whole->cli;
    for (int i = 0; i < study->result->quantity_count; i++)
        if (study->result->quantities[i]->is_shown)
            print_sizes(study, study->result->quantities[i]);
    vh_cli_print(cli, "%-16s %9s %9s   %-20s %s\n", "This sample", "precision", "drift",
                 "edge needed, voxels", "verdict");
    for (int i = 0; i < study->result->quantity_count; i++)
        if (study->result->quantities[i]->is_shown)
            print_finding(study, study->result->quantities[i]);
    vh_cli_print(cli, "\n");
    print_conclusion(study);
}
