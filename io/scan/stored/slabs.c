#include "io/scan/stored/slabs.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SLAB_BYTES = 200 << 20,
    LAG_PIXELS = 1 << 21, /* that one thread may be behind another */
    TILE = 32
};

/* A window of slices: the last slab, and the end of that before, for threads that lag. */
typedef struct {
    vh_slab_decoder decoder;
    int64_t count, kept, first, end;
    size_t slice_bytes;
    uint8_t *slices;
    omp_lock_t lock;
} window;

static inline void transpose_tiles(const uint8_t *in, int64_t pitch, int64_t rows, int64_t columns,
                                   size_t bytes, uint8_t *out)
{
    for (int64_t top = 0; top < rows; top += TILE)
        for (int64_t j = 0; j < columns; j++)
            for (int64_t i = top; i < top + TILE && i < rows; i++)
                memcpy(out + (size_t)(j * rows + i) * bytes, in + (size_t)(i * pitch + j) * bytes,
                       bytes);
}

void vh_transpose(const void *in, int64_t pitch, int64_t rows, int64_t columns, size_t bytes,
                  void *out)
{
    if (bytes == 1)
        transpose_tiles(in, pitch, rows, columns, 1, out);
    else if (bytes == 2)
        transpose_tiles(in, pitch, rows, columns, 2, out);
    else if (bytes == 4)
        transpose_tiles(in, pitch, rows, columns, 4, out);
    else
        transpose_tiles(in, pitch, rows, columns, 8, out);
}

static voxhom_status move_to(window *w, int64_t z, voxhom_error *error)
{
    const int64_t depth = w->decoder.depth, start = z - z % depth;
    const int64_t count = start + depth < w->count ? depth : w->count - start;
    const int64_t held = start == w->end ? w->end - w->first : 0,
                  kept = held < w->kept ? held : w->kept;
    if (!w->slices && !(w->slices = malloc((size_t)(depth + w->kept + w->decoder.is_transposed) *
                                           w->slice_bytes)))
        return VH_SCAN_NO_MEMORY(error);
    memmove(w->slices, w->slices + (size_t)(held - kept) * w->slice_bytes,
            (size_t)kept * w->slice_bytes);
    const voxhom_status status = w->decoder.fill(w->decoder.state, start, count,
                                                 w->slices + (size_t)kept * w->slice_bytes, error);
    w->first = start - kept;
    w->end = status ? start : start + count;
    return status;
}

static voxhom_status decode(const vh_page *page, vh_page_part part, void *values,
                            voxhom_error *error)
{
    window *w = page->state;
    const vh_layout *layout = &page->layout;
    const int64_t z = page->number, pitch = (int64_t)w->slice_bytes / layout->height;
    omp_set_lock(&w->lock);
    const voxhom_status status = z >= w->first && z < w->end ? VOXHOM_OK : move_to(w, z, error);
    const uint8_t *slice = status ? NULL : w->slices + (size_t)(z - w->first) * w->slice_bytes;
    if (slice && w->decoder.is_transposed) {
        uint8_t *spare = w->slices + (size_t)(w->decoder.depth + w->kept) * w->slice_bytes;
        vh_transpose(slice, layout->height, layout->width, layout->height, (size_t)layout->bits / 8,
                     spare);
        slice = spare;
    }
    if (slice)
        vh_page_take(page, part, slice + part.first_row * pitch, pitch, values);
    omp_unset_lock(&w->lock);
    return status;
}

static void close_window(void *state)
{
    window *w = state;
    w->decoder.close(w->decoder.state);
    omp_destroy_lock(&w->lock);
    free(w->slices);
}

voxhom_status vh_slab_stack(vh_slab_decoder decoder, vh_page first, int64_t count,
                            const vh_stack_request *request, vh_stack *stack, voxhom_error *error)
{
    window *w = VH_NEW(request->arena, window, 1);
    stack->close = w ? close_window : decoder.close;
    stack->state = w ? w : decoder.state;
    if (!w)
        return VH_SCAN_NO_MEMORY(error);
    *w = (window){.decoder = decoder, .count = count};
    omp_init_lock(&w->lock);
    first.decode = decode;
    first.state = w;
    const voxhom_status status = vh_stack_fill(stack, &first, count, request, error);
    if (status)
        return status;
    w->slice_bytes = vh_page_bytes(&first);
    w->kept = omp_get_max_threads() * (2 + LAG_PIXELS / (first.layout.width * first.layout.height));
    w->kept = w->kept < count ? w->kept : count;
    const int64_t most = MOST_SLAB_BYTES / (int64_t)w->slice_bytes + 1;
    int64_t depth = decoder.depth > 0 ? decoder.depth : 1;
    depth *= (w->kept + depth - 1) / depth;
    depth = depth < count ? depth : count;
    w->decoder.depth = depth <= most ? depth : (depth - 1) / ((depth - 1) / most + 1) + 1;
    stack->held_bytes = (uint64_t)(w->decoder.depth + w->kept) * w->slice_bytes;
    return VOXHOM_OK;
}
