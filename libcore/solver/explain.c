#include "libcore/solver/explain.h"

#include <inttypes.h>

static const char *explain_failure(voxhom_solver *solver, const char *name, bool for_bounds,
                                   const vh_outcome *outcome, bool is_double)
{
    const char *purpose = for_bounds ? " for the bounds" : "";
    const bool could_switch = solver->options.preconditioner == VOXHOM_PRECOND_FFT &&
                              solver->options.scheme != VOXHOM_SCHEME_SPECTRAL &&
                              solver->options.method == VOXHOM_METHOD_CG;
    if (outcome->stop_reason == VH_DIVERGED)
        return vh_warn(
            &solver->warnings,
            "the basic scheme diverged under load %s: its reference medium must conduct more than "
            "half as well as the best phase; raise --omega from %g to 0.5 or more",
            name, solver->options.omega);
    if (outcome->stop_reason == VH_EXHAUSTED)
        return vh_warn(&solver->warnings,
                       "load %s%s has not converged: after %" PRId64
                       " iterations its error is %.2g; raise --max-iterations%s",
                       name, purpose, outcome->iterations, outcome->estimate,
                       could_switch ? ", or try --precond multigrid" : "");
    return vh_warn(&solver->warnings,
                   "load %s%s has not converged: it stalled at an error of %.2g; %s%s", name,
                   purpose, outcome->estimate, could_switch ? "try --precond multigrid, or " : "",
                   is_double ? "raise --tol, or lower the contrast between the phases"
                             : "raise --tol, or make room for double precision: " VH_MEMORY_CURES);
}

const char *vh_explain_failures(voxhom_solver *solver, const vh_load_group *groups)
{
    const char *first = NULL;
    for (int load = 0; load < solver->result.load_count; load++) {
        const vh_outcome *outcome = vh_outcome_of(solver, groups, load);
        if (!outcome->finished || outcome->stop_reason == VH_CONVERGED)
            continue;
        const char *text =
            explain_failure(solver, solver->loads[load].name, groups != solver->groups, outcome,
                            groups[solver->places[load].group].plan.double_precision);
        first = first ? first : text;
    }
    return first;
}

void vh_explain_geometry(voxhom_solver *solver)
{
    static const char *const axes[] = {"",  "x",       "y",       "x and y",
                                       "z", "x and z", "y and z", "x, y and z"};
    const bool *mismatched = solver->groups[0].mismatched;
    const int set = mismatched[0] + 2 * mismatched[1] + 4 * mismatched[2];
    if (set)
        vh_warn(
            &solver->warnings,
            "the opposite faces across %s do not match, so the grid is not a periodic cell, and "
            "paths that end at a face make the periodic result too low; for a scan use --bc plates",
            axes[set]);
    for (int load = 0; load < solver->result.load_count; load++) {
        const vh_outcome *outcome = vh_outcome_of(solver, solver->groups, load);
        if (outcome->finished && outcome->solution < 0)
            vh_warn(&solver->warnings,
                    "no %s %s %s %s (no percolation), so the %s there is exactly 0",
                    solver->physics->path,
                    solver->options.boundary == VOXHOM_BC_PLATES ? "joins the plates"
                                                                 : "crosses the periodic cell",
                    solver->physics->property.component_count > 3 ? "so as to carry load" : "along",
                    solver->loads[load].name, solver->physics->property.name);
        if (outcome->finished && outcome->is_slack)
            vh_warn(&solver->warnings,
                    "under load %s the solid gives way at voxels that share only an edge or a "
                    "corner, so the %s there is exactly 0",
                    solver->loads[load].name, solver->physics->property.name);
    }
}
