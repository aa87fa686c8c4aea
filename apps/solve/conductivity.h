/* The rules that -k gives: which labels have which conductivity. */
#ifndef VOXHOM_APPS_SOLVE_CONDUCTIVITY_H
#define VOXHOM_APPS_SOLVE_CONDUCTIVITY_H

#include <voxhom/voxhom.h>

enum {
    VH_REST = -1,
    VH_MAX_RULES = 1024
};

typedef struct {
    int first, last;        /* labels, both included; both VH_REST for those without another rule */
    double conductivity[6]; /* xx, yy, zz, yz, xz, xy */
} vh_phase_rule;

/* Empty when zeroed. No label has two rules. */
typedef struct {
    int count;
    vh_phase_rule rule[VH_MAX_RULES];
} vh_phase_rules;

/* Parses "LABEL=K" and adds it. Whether K is positive definite is left to libcore. */
voxhom_status vh_phase_rules_add(vh_phase_rules *rules, const char *text, voxhom_error *error);

/* The rule for a label, or NULL. */
const vh_phase_rule *vh_phase_rule_for(const vh_phase_rules *rules, int label);

/* How many of a conductivity's six numbers it takes to type it: 1, 3 or 6. */
int vh_conductivity_length(const double conductivity[6]);

#endif
