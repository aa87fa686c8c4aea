/* The named parts of a result, as a physics lists them. */
#ifndef VOXHOM_LIBCORE_PHYSICS_QUANTITIES_H
#define VOXHOM_LIBCORE_PHYSICS_QUANTITIES_H

#include <voxhom/voxhom.h>

enum {
    VH_MOST_QUANTITIES = 40,
    VH_MOST_ENTRIES = 36
};

#define VH_ALL_HIDDEN UINT64_MAX

extern const char *const vh_axis_names[];

/* Empty when zeroed. It must not move once it holds any. */
typedef struct {
    int count;
    const voxhom_quantity *list[VH_MOST_QUANTITIES];
    voxhom_quantity items[VH_MOST_QUANTITIES];
    double values[VH_MOST_QUANTITIES][VH_MOST_ENTRIES];
} vh_quantities;

/* Each copies the values, and returns the quantity for further settings. */
voxhom_quantity *vh_add_number(vh_quantities *all, const char *name, const char *title,
                               double value);
voxhom_quantity *vh_add_list(vh_quantities *all, const char *name, const char *title, int count,
                             const char *const *names, const double *values);

/* Square, with its rows `pitch` apart. */
voxhom_quantity *vh_add_matrix(vh_quantities *all, const char *name, const char *title, int order,
                               const char *const *names, const double *values, int pitch);

/* With rows and columns that are known by their names. */
voxhom_quantity *vh_add_table(vh_quantities *all, const char *name, const char *title, int rows,
                              const char *const *row_names, int columns,
                              const char *const *column_names, const double *values);

/* Marks a quantity as null if none of its values is known. */
void vh_null_if_unknown(voxhom_quantity *quantity);

/* The eigenvalues and axes of a 3 x 3 tensor, null unless all of it is known. Returns the
 * former. */
voxhom_quantity *vh_add_principal(vh_quantities *all, const double *tensor, int pitch,
                                  double values[3], double axes[3][3]);

#endif
