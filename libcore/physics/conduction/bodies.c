#include "libcore/physics/conduction/bodies.h"
#include "libcore/base/status.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/conduction/materials.h"

#include <math.h>
#include <string.h>

enum {
    MOST_KINDS = 4096
};

/* A kind is a run of phases that no rule's range begins or ends in. */
typedef struct {
    const vh_sample *sample;
    uint16_t *kind_of; /* by phase */
    int *first_phase;  /* of each kind, and after the last */
    int count;
    double *resistance;
    uint8_t *rank; /* of the rule that a pair has; 0 for none */
} pairing;

static void phases_in(const vh_sample *sample, int first, int last, int range[2])
{
    range[0] = first == VH_REST ? 0 : vh_sample_find(sample, first);
    range[1] = vh_sample_find(sample, last + 1);
}

static void find_kinds(pairing *p, const voxhom_materials *materials, bool *starts)
{
    starts[0] = true;
    for (const vh_rule *rule = materials->rules; rule < materials->rules + materials->rule_count;
         rule++) {
        int ends[4];
        phases_in(p->sample, rule->first, rule->last, ends);
        phases_in(p->sample, rule->other_first, rule->other_last, ends + 2);
        for (int i = 0; i < 4 && rule->kind == &vh_interface_rule; i++)
            starts[ends[i]] = true;
    }
    for (int phase = 0; phase < p->sample->phase_count; phase++) {
        if (starts[phase])
            p->first_phase[p->count++] = phase;
        p->kind_of[phase] = (uint16_t)(p->count - 1);
    }
    p->first_phase[p->count] = p->sample->phase_count;
}

static voxhom_status apply_rule(const pairing *p, const vh_rule *rule, uint8_t rank,
                                voxhom_error *error)
{
    int one[2], other[2];
    phases_in(p->sample, rule->first, rule->last, one);
    phases_in(p->sample, rule->other_first, rule->other_last, other);
    for (int i = one[0]; i < one[1]; i = p->first_phase[p->kind_of[i] + 1])
        for (int j = other[0]; j < other[1]; j = p->first_phase[p->kind_of[j] + 1]) {
            const int pair = p->kind_of[i] * p->count + p->kind_of[j],
                      mirror = p->kind_of[j] * p->count + p->kind_of[i], second = j + (i == j);
            if (p->rank[pair] > rank || second == p->first_phase[p->kind_of[j] + 1])
                continue;
            if (p->rank[pair] == rank && p->resistance[pair] != rule->values[0])
                return VH_REFUSE(
                    "two rules of --interface give labels %d and %d different "
                    "resistances; name each pair once, and use rest:rest for the others",
                    p->sample->phases[i].label, p->sample->phases[second].label);
            p->rank[pair] = p->rank[mirror] = rank;
            p->resistance[pair] = p->resistance[mirror] = rule->values[0];
        }
    return VOXHOM_OK;
}

static voxhom_status apply_rules(const pairing *p, const voxhom_materials *materials,
                                 voxhom_error *error)
{
    voxhom_status status = VOXHOM_OK;
    for (uint8_t rank = 3; rank > 0; rank--)
        for (int i = 0; i < materials->rule_count && !status; i++) {
            const vh_rule *rule = &materials->rules[i];
            if (rule->kind == &vh_interface_rule &&
                rank == 1 + (rule->first != VH_REST) + (rule->other_first != VH_REST))
                status = apply_rule(p, rule, rank, error);
        }
    return status;
}

/* A body has the number of its first phase. */
static void number_bodies(const pairing *p, uint16_t *body_of)
{
    for (int64_t kind = 0; kind < p->count; kind++) {
        const double *row = p->resistance + kind * p->count;
        int64_t like = 0;
        while (memcmp(p->resistance + like * p->count, row, (size_t)p->count * sizeof *row) != 0)
            like++;
        for (int phase = p->first_phase[kind]; phase < p->first_phase[kind + 1]; phase++)
            body_of[phase] = (uint16_t)(row[kind] > 0 ? phase : p->first_phase[like]);
    }
}

voxhom_status vh_bodies_create(vh_bodies *bodies, vh_arena *arena, const vh_sample *sample,
                               const voxhom_materials *materials, double factor,
                               voxhom_error *error)
{
    const int phases = sample->phase_count;
    pairing p = {.sample = sample,
                 .kind_of = VH_NEW(arena, uint16_t, phases),
                 .first_phase = VH_NEW(arena, int, phases + 1)};
    bool *starts = VH_NEW(arena, bool, phases + 1);
    uint16_t *of_phase = VH_NEW(arena, uint16_t, phases),
             *of_code = VH_NEW(arena, uint16_t, sample->grid->code_count);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    find_kinds(&p, materials, starts);
    if (p.count > MOST_KINDS)
        return VH_REFUSE("the rules of --interface tell more than %d groups of labels apart; use "
                         "ranges, as in --interface 1-5000:1-5000=1e-6",
                         MOST_KINDS);
    const int pairs = p.count * p.count;
    p.resistance = VH_NEW(arena, double, pairs);
    p.rank = VH_NEW(arena, uint8_t, pairs);
    if (!vh_arena_agreed(arena, sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    const voxhom_status status = apply_rules(&p, materials, error);
    if (status)
        return status;
    *bodies = (vh_bodies){.interfaces = {.body_of_code = of_code,
                                         .kind_of_body = p.kind_of,
                                         .kind_count = p.count,
                                         .resistance = p.resistance},
                          .of_phase = of_phase};
    for (int i = 0; i < pairs; i++) {
        p.resistance[i] = p.resistance[i] > 0 ? p.resistance[i] * factor : 0;
        bodies->interfaces.insulate |= isinf(p.resistance[i]) != 0;
        bodies->greatest = fmax(bodies->greatest, isinf(p.resistance[i]) ? 0 : p.resistance[i]);
    }
    number_bodies(&p, of_phase);
    vh_sample_by_code(sample, of_phase, of_code);
    return VOXHOM_OK;
}
