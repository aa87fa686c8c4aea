/* The rules of -k, applied to the labels of a grid. */
#include "apps/solve/solve.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

#include <string.h>

enum {
    LABELS = UINT16_MAX + 1,
    CHUNK = 1024,
    MOST_NAMED = 12
};

/* Which labels any rank has. */
static void find_labels(const voxhom_grid *grid, bool present[LABELS])
{
    uint16_t labels[VOXHOM_MAX_PHASES];
    int64_t voxels[VOXHOM_MAX_PHASES];
    const int count = voxhom_grid_census(grid, labels, voxels);
    for (int base = 0, next = 0; base < LABELS; base += CHUNK) {
        const bool any_here = next < count && labels[next] < base + CHUNK;
        if (vh_comm_all(grid->comm, !any_here))
            continue;
        double holders[CHUNK] = {0};
        for (; next < count && labels[next] < base + CHUNK; next++)
            holders[labels[next] - base] = 1;
        grid->comm->sum(grid->comm, holders, CHUNK);
        for (int i = 0; i < CHUNK; i++)
            present[base + i] = holders[i] > 0;
    }
}

typedef struct {
    int count, first;
    char text[MOST_NAMED * 8 + 8];
} label_list;

static void list_label(label_list *list, int label)
{
    const size_t used = strlen(list->text);
    if (list->count < MOST_NAMED)
        (void)snprintf(list->text + used, sizeof list->text - used, "%s%d", used ? ", " : "",
                       label);
    else if (list->count == MOST_NAMED)
        (void)snprintf(list->text + used, sizeof list->text - used, ", ...");
    if (list->count++ == 0)
        list->first = label;
}

/* A rule that does nothing is most often a mistyped label. */
static void warn_of_idle_rules(vh_cli *cli, const vh_solve_request *request,
                               const bool present[LABELS], const label_list *all)
{
    label_list idle = {0};
    for (int i = 0; i < request->rules.count; i++) {
        const vh_phase_rule *rule = &request->rules.rule[i];
        if (rule->first == VH_REST)
            continue;
        if (!memchr(present + rule->first, true, (size_t)(rule->last - rule->first) + 1))
            list_label(&idle, rule->first);
        else if (rule->first == rule->last && vh_is_outside(&request->options, rule->first) &&
                 rule->conductivity[0] != 0)
            vh_cli_warn(cli, "label %d is the outside, which insulates; its -k is ignored",
                        rule->first);
    }
    if (idle.count > 0)
        vh_cli_warn(cli, "-k names label%s %s, which no voxel has; the grid has %s",
                    idle.count > 1 ? "s" : "", idle.text, all->text);
}

voxhom_status vh_solve_phases(vh_cli *cli, const vh_solve_request *request, const voxhom_grid *grid,
                              voxhom_phase phases[VOXHOM_MAX_PHASES], size_t *count)
{
    bool present[LABELS] = {false};
    find_labels(grid, present);
    label_list all = {0}, missing = {0};
    *count = 0;
    for (int label = 0; label < LABELS; label++) {
        if (!present[label])
            continue;
        list_label(&all, label);
        if (all.count > VOXHOM_MAX_PHASES)
            return VH_FAIL(&cli->error, VOXHOM_BAD_DATA,
                           "the grid has more than %d different labels; threshold the values",
                           VOXHOM_MAX_PHASES);
        if (vh_is_outside(&request->options, label))
            continue;
        const vh_phase_rule *rule = vh_phase_rule_for(&request->rules, label);
        if (rule) {
            phases[*count].label = label;
            memcpy(phases[(*count)++].conductivity, rule->conductivity, sizeof rule->conductivity);
        } else {
            list_label(&missing, label);
        }
    }
    if (missing.count > 0)
        return VH_FAIL(&cli->error, VOXHOM_BAD_DATA,
                       "the grid's label%s %s %s no conductivity; add -k %d=K, or -k rest=K for "
                       "all without one",
                       missing.count > 1 ? "s" : "", missing.text,
                       missing.count > 1 ? "have" : "has", missing.first);
    warn_of_idle_rules(cli, request, present, &all);
    return VOXHOM_OK;
}
