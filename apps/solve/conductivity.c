#include "apps/solve/conductivity.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"

#include <string.h>

static voxhom_status parse_labels(vh_span text, vh_phase_rule *rule, voxhom_error *error)
{
    if (vh_span_is(text, "rest")) {
        rule->first = rule->last = VH_REST;
        return VOXHOM_OK;
    }
    vh_span low;
    int64_t first = 0, last = 0;
    (void)vh_span_split(&text, '-', &low);
    if (vh_parse_integer(low, 0, UINT16_MAX, &first, NULL) ||
        vh_parse_integer(text.start ? text : low, first, UINT16_MAX, &last, NULL))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "LABEL is one whole number from 0 to 65535, a rising range like 90-255, or "
                       "the word rest");
    rule->first = (int)first;
    rule->last = (int)last;
    return VOXHOM_OK;
}

static voxhom_status parse_conductivity(vh_span text, double k[6], voxhom_error *error)
{
    if (memchr(text.start, '=', text.length))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give each label a -k of its own, as in -k 0=1 -k 1=12");
    int count = 0;
    const voxhom_status status = vh_parse_numbers(text, k, 6, &count, error);
    if (status)
        return status;
    if (count != 1 && count != 3 && count != 6)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "K is 1 number, 3 (xx,yy,zz) or 6 (xx,yy,zz,yz,xz,xy), not %d; a comma "
                       "separates numbers, and decimals take a point, as in 0.6",
                       count);
    if (count == 1)
        k[1] = k[2] = k[0];
    return VOXHOM_OK;
}

static voxhom_status check_overlap(const vh_phase_rule *old, const vh_phase_rule *rule,
                                   voxhom_error *error)
{
    if (rule->first > old->last || rule->last < old->first)
        return VOXHOM_OK;
    if (rule->first == VH_REST)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "rest has a conductivity already; give it one");
    return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                   "label %d has a conductivity already; give each label one, and use rest=K for "
                   "all the others",
                   rule->first > old->first ? rule->first : old->first);
}

voxhom_status vh_phase_rules_add(vh_phase_rules *rules, const char *text, voxhom_error *error)
{
    vh_span value = vh_span_of(text), labels;
    (void)vh_span_split(&value, '=', &labels);
    if (!value.start)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give LABEL=K, as in -k 0=0.025 -k 1=12");
    if (rules->count == VH_MAX_RULES)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "-k serves %d times at most; use ranges",
                       VH_MAX_RULES);
    vh_phase_rule rule = {0};
    voxhom_status status = parse_labels(labels, &rule, error);
    if (!status)
        status = parse_conductivity(value, rule.conductivity, error);
    for (int i = 0; i < rules->count && !status; i++)
        status = check_overlap(&rules->rule[i], &rule, error);
    if (!status)
        rules->rule[rules->count++] = rule;
    return status;
}

const vh_phase_rule *vh_phase_rule_for(const vh_phase_rules *rules, int label)
{
    const vh_phase_rule *rest = NULL;
    for (const vh_phase_rule *rule = rules->rule; rule < rules->rule + rules->count; rule++) {
        if (label >= rule->first && label <= rule->last)
            return rule;
        rest = rule->first == VH_REST ? rule : rest;
    }
    return rest;
}

int vh_conductivity_length(const double conductivity[6])
{
    const double *k = conductivity;
    if (k[3] != 0 || k[4] != 0 || k[5] != 0)
        return 6;
    return k[0] == k[1] && k[0] == k[2] ? 1 : 3;
}
