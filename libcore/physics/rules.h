/* The inside of voxhom_materials: rules that give labels their constants. */
#ifndef VOXHOM_LIBCORE_PHYSICS_RULES_H
#define VOXHOM_LIBCORE_PHYSICS_RULES_H

#include "libcore/base/arena.h"

#include <voxhom/voxhom.h>

enum {
    VH_REST = UINT16_MAX + 1, /* stands for the labels without another rule */
    VH_MOST_CONSTANTS = 21,
    VH_MOST_RULE_KINDS = 8
};

/* What one option, such as -k, gives a label. */
typedef struct {
    const char *name;   /* the long option, without dashes */
    const char *option; /* as messages write it */
    const char *noun;   /* "conductivity" */
    const char *form;   /* what follows LABEL=: "K" */
    const char *example;

    /* `whose` is "label 7", "labels 90-255" or "the rest". Fails with VOXHOM_BAD_ARGUMENT. */
    voxhom_status (*check)(const double *values, int count, const char *whose, voxhom_error *error);
} vh_rule_kind;

typedef struct vh_rule {
    const vh_rule_kind *kind;
    int first, last; /* labels, both included; or both VH_REST */
    int count;
    double values[VH_MOST_CONSTANTS];
} vh_rule;

/* Empty when zeroed. No label has two rules of one kind. */
struct voxhom_materials {
    voxhom_spelling spelling;
    vh_rule *rules; /* in the order given */
    int rule_count, capacity;
    struct {
        const vh_rule_kind *kind;
        int32_t *rule_of; /* a label's, from 1; 0 for none */
    } index[VH_MOST_RULE_KINDS];
    vh_arena arena;
};

/* Checks the rule, and adds it. */
voxhom_status vh_rules_add(voxhom_materials *materials, const vh_rule *rule, voxhom_error *error);

/* The rule of this kind for a label, or NULL. */
const vh_rule *vh_rule_for(const voxhom_materials *materials, const vh_rule_kind *kind, int label);

bool vh_rules_have(const voxhom_materials *materials, const vh_rule_kind *kind);

/* Whether its constants are all 0. */
bool vh_rule_is_empty(const vh_rule *rule);

/* Into an empty one. */
voxhom_status vh_rules_copy(voxhom_materials *copy, const voxhom_materials *materials,
                            voxhom_error *error);

void vh_rules_release(voxhom_materials *materials);

#endif
