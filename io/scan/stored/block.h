/* A volume that is stored as one run of values, as most formats with a header have it. */
#ifndef VOXHOM_IO_SCAN_STORED_BLOCK_H
#define VOXHOM_IO_SCAN_STORED_BLOCK_H

#include "io/scan/stored/stream.h"

typedef struct {
    const char *path;
    uint64_t offset;
    bool is_at_end; /* in place of an offset: plain values that end with the file */
    bool has_tail;  /* other data may follow it */
    vh_encoding encoding;
    uint64_t skip; /* decoded bytes before the values */
    vh_layout layout;
    bool is_big_endian;
    int64_t slices, times;
} vh_block;

/* Checks that the file can hold it, and takes the time point that the options choose. */
voxhom_status vh_block_stack(const vh_block *block, const vh_stack_request *request,
                             vh_stack *stack, voxhom_error *error);

/* Sets the size from a list that starts with x. Two numbers are one slice, and a fourth counts time
 * points; any further must be 1. */
void vh_block_size(vh_block *block, const double *sizes, int count);

/* A format's word for a type. A list ends with {0}. */
typedef struct {
    const char *names; /* apart by '|' */
    vh_number_kind kind;
    int bits;
} vh_type_name;

/* `name` may be NULL. */
voxhom_status vh_find_type(const char *path, const vh_type_name *types, const char *name,
                           vh_layout *layout, voxhom_error *error);

#endif
