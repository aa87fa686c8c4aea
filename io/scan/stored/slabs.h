/* Slices from a decoder that serves one thread, and is quick only in long, ascending steps. */
#ifndef VOXHOM_IO_SCAN_STORED_SLABS_H
#define VOXHOM_IO_SCAN_STORED_SLABS_H

#include "io/scan/stack.h"

typedef struct {
    /* Decodes slices as the page's layout and byte order say. `first` is a multiple of `depth`. */
    voxhom_status (*fill)(void *state, int64_t first, int64_t count, void *slices,
                          voxhom_error *error);
    void (*close)(void *state);
    void *state;
    int64_t depth;      /* the slices that it would like to decode at once; 0 for a few */
    bool is_transposed; /* y runs fastest in a slice, which has one sample a pixel */
} vh_slab_decoder;

/* As vh_stack_fill. The stack closes the decoder, after a failure too. */
voxhom_status vh_slab_stack(vh_slab_decoder decoder, vh_page first, int64_t count,
                            const vh_stack_request *request, vh_stack *stack, voxhom_error *error);

/* out[j * rows + i] = in[i * pitch + j], for values of so many bytes. */
void vh_transpose(const void *in, int64_t pitch, int64_t rows, int64_t columns, size_t bytes,
                  void *out);

#endif
