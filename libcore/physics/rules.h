/* The inside of voxhom_materials: rules that give labels their constants. */
#ifndef VOXHOM_LIBCORE_PHYSICS_RULES_H
#define VOXHOM_LIBCORE_PHYSICS_RULES_H

#include "libcore/base/arena.h"
#include "libcore/base/text.h"

#include <voxhom/voxhom.h>

enum {
    VH_REST = UINT16_MAX + 1, /* stands for the labels without another rule */
    VH_MOST_CONSTANTS = 21,
    VH_MOST_RULE_KINDS = 12
};

typedef enum {
    VH_BY_LABEL,
    VH_BY_PAIR, /* of different labels, whose number may be infinite */
    VH_AS_LIST, /* labels without numbers; the others need no rule */
    VH_BY_GREY  /* a map, for the labels without another rule */
} vh_rule_shape;

/* What one option, such as -k, gives a label. */
typedef struct vh_rule_kind {
    const char *name;   /* the long option, without dashes */
    const char *option; /* as messages write it */
    const char *noun;   /* "conductivity" */
    const char *form;   /* what follows LABEL=: "K" */
    const char *example;

    /* `whose` is "label 7", "labels 90-255" or "the rest". Fails with VOXHOM_BAD_ARGUMENT. */
    voxhom_status (*check)(const double *values, int count, const char *whose, voxhom_error *error);

    vh_rule_shape shape;
    const struct vh_rule_kind *replaces; /* a label has a rule of this kind or of that; or NULL */

    /* In a table: the ways to write it, ending with {0}; or NULL. */
    const struct vh_column_set *columns;
} vh_rule_kind;

typedef struct vh_column_set {
    const char *names[7]; /* ends with NULL; "a|b" for either */
    int least;            /* so many are needed, and then all or none of the others */
} vh_column_set;

typedef struct vh_rule {
    const vh_rule_kind *kind;
    int first, last; /* labels, both included; or both VH_REST */
    int count;
    double values[VH_MOST_CONSTANTS];
    int other_first, other_last; /* of a pair */
    const double *points;        /* of a map: `count` numbers, grey value and constant in turn */
} vh_rule;

/* Empty when zeroed. No label has two rules of one kind. */
struct voxhom_materials {
    voxhom_spelling spelling;
    const voxhom_property *chosen; /* or NULL */
    char unread_column[48];        /* one that held numbers, in a table */
    vh_rule *rules;                /* in the order given */
    int rule_count, capacity;
    struct {
        const vh_rule_kind *kind;
        int32_t *rule_of; /* a label's, from 1; 0 for none */
    } index[VH_MOST_RULE_KINDS];
    vh_arena arena;
};

/* "7", "90-255" or "rest". */
voxhom_status vh_parse_labels(vh_span text, int *first_label, int *last_label, voxhom_error *error);

/* Checks the rule, and adds it. */
voxhom_status vh_rules_add(voxhom_materials *materials, const vh_rule *rule, voxhom_error *error);

/* The label's rule of this kind, or of one that replaces it; or NULL. Not for pairs. */
const vh_rule *vh_rule_for(const voxhom_materials *materials, const vh_rule_kind *kind, int label);

/* Of this kind, or of one that replaces it. */
bool vh_rules_have(const voxhom_materials *materials, const vh_rule_kind *kind);

/* Piecewise linear, and constant beyond the ends. A map without points gives the value itself. */
double vh_map_value(const vh_rule *map, double grey);

/* "label 7", "labels 90-255" or "the rest". */
typedef struct {
    char text[32];
} vh_labels_text;
vh_labels_text vh_name_labels(int first, int last);

/* Whether its constants are all 0. */
bool vh_rule_is_empty(const vh_rule *rule);

/* Forgets the rules that came later. */
void vh_rules_keep_first(voxhom_materials *materials, int count);

/* Into an empty one. */
voxhom_status vh_rules_copy(voxhom_materials *copy, const voxhom_materials *materials,
                            voxhom_error *error);

void vh_rules_release(voxhom_materials *materials);

#endif
