/* A number for each material, or for each pair of them, looked up a row at a time. */
#ifndef VOXHOM_ENGINE_TABLE_H
#define VOXHOM_ENGINE_TABLE_H

#include "libcore/engine/real.h"
#include "libcore/grid/medium.h"

typedef struct {
    int stride; /* entry (a, b) is at a * stride + b; 0 in a table of single materials */
    int length;
    float *fast;
    double *exact;
} vh_table;

/* Pairs only of materials that fit in a byte. */
void vh_table_create(vh_table *table, vh_arena *arena, int materials, bool of_pairs)
    VH_PER_VARIANT(vh_table_create);

static inline void vh_table_set(const vh_table *table, int a, int b, double value)
{
    table->exact[a * table->stride + b] = value;
    table->fast[a * table->stride + b] = (float)value;
}

void vh_table_floats(const vh_table *table, vh_row a, vh_row b, int64_t length, float *out)
    VH_PER_VARIANT(vh_table_floats);
void vh_table_doubles(const vh_table *table, vh_row a, vh_row b, int64_t length, double *out)
    VH_PER_VARIANT(vh_table_doubles);

/* out[i] = entry (a[i], b[i]), in either precision. */
#define VH_TABLE_ROW(table, a, b, length, out)                                                     \
    _Generic((out), float *: vh_table_floats, double *: vh_table_doubles)(table, a, b, length, out)

#endif
