#include "libcore/physics/quantities.h"
#include "libcore/base/symmetric.h"

#include <math.h>
#include <string.h>

const char *const vh_axis_names[] = {"x", "y", "z", NULL};

voxhom_quantity *vh_add_number(vh_quantities *all, const char *name, const char *title,
                               double value)
{
    voxhom_quantity *quantity = &all->items[all->count];
    *quantity = (voxhom_quantity){.name = name, .title = title, .values = all->values[all->count]};
    all->values[all->count][0] = value;
    all->list[all->count++] = quantity;
    return quantity;
}

voxhom_quantity *vh_add_list(vh_quantities *all, const char *name, const char *title, int count,
                             const char *const *names, const double *values)
{
    voxhom_quantity *quantity = vh_add_number(all, name, title, 0);
    quantity->columns = count;
    quantity->column_names = names;
    memcpy(all->values[all->count - 1], values, (size_t)count * sizeof *values);
    return quantity;
}

voxhom_quantity *vh_add_matrix(vh_quantities *all, const char *name, const char *title, int order,
                               const char *const *names, const double *values, int pitch)
{
    voxhom_quantity *quantity = vh_add_list(all, name, title, order, names, values);
    quantity->rows = order;
    quantity->row_names = names;
    for (int i = 0; i < order * order; i++)
        all->values[all->count - 1][i] = values[i / order * pitch + i % order];
    return quantity;
}

voxhom_quantity *vh_add_table(vh_quantities *all, const char *name, const char *title, int rows,
                              const char *const *row_names, int columns,
                              const char *const *column_names, const double *values)
{
    voxhom_quantity *quantity = vh_add_list(all, name, title, rows * columns, column_names, values);
    quantity->rows = rows;
    quantity->columns = columns;
    quantity->row_names = row_names;
    quantity->is_keyed = true;
    return quantity;
}

void vh_null_if_unknown(voxhom_quantity *quantity)
{
    const int count = (quantity->rows ? quantity->rows : 1) * quantity->columns;
    quantity->is_null = isnan(quantity->values[0]);
    for (int i = 1; i < count; i++)
        quantity->is_null &= isnan(quantity->values[i]) != 0;
}

voxhom_quantity *vh_add_principal(vh_quantities *all, const double *tensor, int pitch,
                                  double values[3], double axes[3][3])
{
    static const char *const ranks[] = {"1", "2", "3"};
    double k[6];
    bool is_complete = true;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            values[i] = axes[i][j] = NAN;
            k[vh_voigt(i, j)] = tensor[i * pitch + j];
            is_complete &= isfinite(tensor[i * pitch + j]) != 0;
        }
    if (is_complete)
        vh_symmetric_eigen(k, values, axes);
    for (int i = 0; is_complete && i < 3; i++) /* rounding may take a value of 0 below it */
        values[i] = fmax(values[i], 0);
    voxhom_quantity *list =
        vh_add_list(all, "principal_values", "Principal values", 3, ranks, values);
    vh_null_if_unknown(list);
    voxhom_quantity *directions = vh_add_matrix(all, "principal_axes", "Principal axes", 3,
                                                vh_axis_names, (const double *)axes, 3);
    directions->row_names = ranks;
    vh_null_if_unknown(directions);
    return list;
}

const voxhom_quantity *voxhom_result_quantity(const voxhom_result *result, const char *name)
{
    for (int i = 0; result && name && i < result->quantity_count; i++)
        if (strcmp(result->quantities[i]->name, name) == 0)
            return result->quantities[i];
    return NULL;
}
