/* A result's named quantities as JSON. Each function returns a new reference, or NULL when memory
 * is short. */
#ifndef VOXHOM_IO_QUANTITIES_H
#define VOXHOM_IO_QUANTITIES_H

#include <voxhom/voxhom.h>

#include <jansson.h>

typedef struct {
    int count;
    const voxhom_quantity *const *items;
} vh_quantity_list;

/* Of a result or an uncertainty. */
#define VH_QUANTITIES_OF(owner) ((vh_quantity_list){(owner)->quantity_count, (owner)->quantities})

/* For programs: an object of the values by name. A group with nothing but null in it is null. */
json_t *vh_quantities_json(vh_quantity_list all);

/* For people: a list of those with something to show, each with its `name`, `title`, `rows` and
 * `columns` (their names) and flat `values`, in which null stands for unknown or hidden and
 * "inf" for infinite. */
json_t *vh_shown_quantities_json(vh_quantity_list all, bool in_micrometres);

/* With the unit, where that is a power of a length. */
typedef struct {
    char text[96];
} vh_title;
vh_title vh_title_of(const voxhom_quantity *quantity, bool in_micrometres);

/* Entry i, or NaN where it is hidden. */
double vh_shown_value(const voxhom_quantity *quantity, int i);

/* Whether any of the entries from `first` to first + count - 1 is known and not hidden. */
bool vh_shows_any(const voxhom_quantity *quantity, int first, int count);

static inline int vh_entry_count(const voxhom_quantity *quantity)
{
    return (quantity->rows ? quantity->rows : 1) * (quantity->columns ? quantity->columns : 1);
}

#endif
