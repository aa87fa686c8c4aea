#include "io/phase_groups.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RANGES = 8
};

typedef struct {
    const voxhom_phase_result *phase;
    int index;
} entry;

/* NaN is equal to all. */
static int compare_numbers(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_materials(const voxhom_phase_result *a, const voxhom_phase_result *b)
{
    int order = b->is_outside - a->is_outside;
    for (int i = 0; i < a->constant_count && i < b->constant_count && !order; i++)
        order = compare_numbers(a->constants[i], b->constants[i]);
    order = order ? order : a->constant_count - b->constant_count;
    order = order ? order : compare_numbers(a->porosity, b->porosity);
    return order ? order : compare_numbers(a->fibre[0], b->fibre[0]);
}

/* Fibres that differ only in their directions are one material. */
static int compare_phases(const voxhom_phase_result *a, const voxhom_phase_result *b)
{
    if (isnan(a->fibre[0]) || isnan(b->fibre[0]))
        return isnan(a->fibre[0]) == isnan(b->fibre[0]) ? compare_materials(a, b)
               : isnan(a->fibre[0])                     ? -1
                                                        : 1;
    const int order = compare_numbers(a->fibre[0], b->fibre[0]);
    return order ? order : compare_numbers(a->fibre[1], b->fibre[1]);
}

static int compare_entries(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    const int order = compare_phases(a->phase, b->phase);
    return order ? order : a->index - b->index;
}

__attribute__((format(printf, 2, 3))) static void append(vh_phase_group *group, const char *format,
                                                         ...)
{
    const size_t used = strlen(group->material);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(group->material + used, sizeof group->material - used, format, arguments);
    va_end(arguments);
}

static void describe_material(vh_phase_group *group, const entry *entries)
{
    const voxhom_phase_result *phase = entries[0].phase;
    double least = INFINITY, greatest = -INFINITY, pores = 0;
    bool is_uniform = true;
    for (int i = 0; i < group->count; i++) {
        least = fmin(least, entries[i].phase->constants[0]);
        greatest = fmax(greatest, entries[i].phase->constants[0]);
        pores += entries[i].phase->porosity * (double)entries[i].phase->voxels;
        is_uniform &= compare_phases(phase, entries[i].phase) == 0;
    }
    if (phase->is_outside)
        append(group, "outside the core");
    else if (!is_uniform)
        append(group, least < greatest ? "%.4g to %.4g" : "%.4g", least, greatest);
    else if (!isnan(phase->fibre[0]))
        append(group, "%.7g along the fibres, %.7g across", phase->fibre[0], phase->fibre[1]);
    else if (phase->short_count > 6)
        append(group, "anisotropic, C11 = %.7g", phase->constants[0]);
    else
        for (int i = 0; i < phase->short_count; i++)
            append(group, "%s%.7g", i ? ", " : "", phase->constants[i]);
    if (!isnan(pores))
        append(group, "; porosity %.4g", pores / (double)group->voxels);
}

static void fill_group(vh_phase_groups *groups, const entry *entries, int count)
{
    vh_phase_group *group = &groups->list[groups->count];
    entry first = entries[0], last = entries[0];
    for (int i = 0; i < count; i++) {
        const voxhom_phase_result *phase = entries[i].phase;
        first = entries[i].index < first.index ? entries[i] : first;
        last = entries[i].index > last.index ? entries[i] : last;
        groups->of_phase[entries[i].index] = (uint8_t)groups->count;
        group->voxels += phase->voxels;
        group->fraction += phase->fraction;
    }
    for (int i = 0; i < count; i++)
        for (int c = 0; c < first.phase->constant_count && c < entries[i].phase->constant_count;
             c++)
            group->mean[c] += entries[i].phase->constants[c] *
                              ((double)entries[i].phase->voxels / (double)group->voxels);
    group->count = count;
    group->first = first.phase;
    group->last = last.phase;
    if (!isnan(first.phase->grey_value + last.phase->grey_value))
        (void)snprintf(group->labels, sizeof group->labels,
                       count > 1 ? "grey %.6g to %.6g" : "grey %.6g", first.phase->grey_value,
                       last.phase->grey_value);
    else if (last.index - first.index < count)
        (void)snprintf(group->labels, sizeof group->labels, count > 1 ? "%d-%d" : "%d",
                       first.phase->label, last.phase->label);
    else
        (void)snprintf(group->labels, sizeof group->labels, "%d labels", count);
    describe_material(group, entries);
    groups->count++;
}

/* What is empty, or outside, stays apart from the ranges as long as there is room. */
static bool parts_ranges(const vh_phase_groups *groups, const entry *next, double volume)
{
    const voxhom_phase_result *a = next[-1].phase, *b = next->phase;
    const bool is_sharp =
        a->is_outside != b->is_outside || (a->constants[0] == 0) != (b->constants[0] == 0);
    return groups->count < VH_MOST_GROUPS - 1 &&
           (is_sharp || volume + b->fraction / 2 > 1.0 / RANGES);
}

bool vh_group_phases(const voxhom_result *result, vh_arena *arena, vh_phase_groups *groups)
{
    const int count = result->phase_count;
    *groups = (vh_phase_groups){.of_phase = VH_NEW(arena, uint8_t, count)};
    entry *entries = VH_NEW(arena, entry, count);
    if (arena->failed)
        return false;
    for (int p = 0; p < count; p++) {
        entries[p] = (entry){result->phases[p], p};
        groups->is_mapped |= !isnan(result->phases[p]->grey_value);
    }
    const bool are_few = count <= VH_MOST_GROUPS;
    if (!are_few && !groups->is_mapped)
        qsort(entries, (size_t)count, sizeof *entries, compare_entries);
    int materials = 1;
    for (int p = 1; p < count; p++)
        materials += compare_phases(entries[p - 1].phase, entries[p].phase) != 0;
    groups->has_ranges = materials > VH_MOST_GROUPS;
    double volume = 0;
    for (int first = 0, end = 1; first < count; end++) {
        volume += entries[end - 1].phase->fraction;
        if (end < count && !are_few &&
            (compare_phases(entries[end - 1].phase, entries[end].phase) == 0 ||
             (groups->has_ranges && !parts_ranges(groups, entries + end, volume))))
            continue;
        fill_group(groups, entries + first, end - first);
        first = end;
        volume = 0;
    }
    return true;
}
