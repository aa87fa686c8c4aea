/* A number for each material, or for each pair of them, looked up a row at a time. */
#ifndef VOXHOM_ENGINE_TABLE_H
#define VOXHOM_ENGINE_TABLE_H

#include "libcore/base/arena.h"
#include "libcore/engine/real.h"

typedef struct {
    int stride; /* entry (a, b) is at a * stride + b; 0 in a table of single materials */
    int length;
    real *fast;
    double *exact;
} vh_table;

void vh_table_create(vh_table *table, vh_arena *arena, int materials, bool of_pairs)
    VH_PER_VARIANT(vh_table_create);

static inline void vh_table_set(const vh_table *table, int a, int b, double value)
{
    table->exact[a * table->stride + b] = value;
    table->fast[a * table->stride + b] = (real)value;
}

/* out[i] = entry (a[i], b[i]). */
void vh_table_row(const vh_table *table, const uint8_t *a, const uint8_t *b, int64_t length,
                  real *out) VH_PER_VARIANT(vh_table_row);
void vh_table_exact_row(const vh_table *table, const uint8_t *a, const uint8_t *b, int64_t length,
                        double *out) VH_PER_VARIANT(vh_table_exact_row);

#endif
