#include "io/scan/stored/block.h"
#include "io/scan/stored/header.h"
#include "io/scan/stored/slabs.h"
#include "libcore/base/text.h"

#include <inttypes.h>

typedef struct {
    vh_stream *stream;
    uint64_t start, slice_bytes;
    int64_t slices;
} encoded;

static voxhom_status fill(void *state, int64_t first, int64_t count, void *slices,
                          voxhom_error *error)
{
    const encoded *e = state;
    const voxhom_status status =
        vh_stream_read(e->stream, e->start + (uint64_t)first * e->slice_bytes, slices,
                       (size_t)count * e->slice_bytes, error);
    return status || first + count < e->slices ? status : vh_stream_verify(e->stream, error);
}

static void close_encoded(void *state)
{
    vh_stream_close(((encoded *)state)->stream);
}

/* The fewest bytes in the file that could decode to so many. */
static double least_stored(const vh_block *block, double bytes)
{
    return block->encoding == VH_PLAIN      ? bytes
           : block->encoding == VH_DEFLATED ? bytes / 1032
           : block->encoding == VH_BYTE_RLE ? bytes / 64
                                            : bytes / block->layout.bits * 8;
}

static voxhom_status check_room(vh_block *block, vh_notes *notes, voxhom_error *error)
{
    vh_input input;
    const voxhom_status status = vh_input_open(&input, block->path, error);
    if (status)
        return status;
    vh_input_close(&input);
    const vh_layout *layout = &block->layout;
    const double bytes = (double)layout->width * (double)layout->height * layout->samples *
                         layout->bits / 8 * (double)block->slices * (double)block->times;
    const double spare = (double)input.size - (double)block->offset -
                         least_stored(block, bytes + (double)block->skip);
    if (spare < 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is truncated, or its header is wrong: its %" PRIu64
                       " bytes cannot hold %" PRId64 " slices of %s; " VH_COPY_AGAIN,
                       block->path, input.size, block->slices, vh_layout_describe(layout).text);
    if (block->is_at_end)
        block->offset += (uint64_t)spare;
    else if (spare > 2 && bytes > 0 && block->encoding == VH_PLAIN && !block->has_tail)
        VH_WARN(notes,
                "the last %.0f bytes of %s lie beyond what its header describes, and are not read; "
                "check the size and the type",
                spare, block->path);
    return VOXHOM_OK;
}

voxhom_status vh_block_stack(const vh_block *block, const vh_stack_request *request,
                             vh_stack *stack, voxhom_error *error)
{
    vh_block b = *block;
    const int time = request->options->time;
    b.times = b.times > 1 ? b.times : 1;
    voxhom_status status = check_room(&b, request->notes, error);
    if (!status)
        status = vh_check_choice(b.path, "time point", "--time", time, b.times, b.times > 1, error);
    if (status)
        return status;
    vh_page first = {.path = b.path,
                     .layout = b.layout,
                     .is_big_endian =
                         b.encoding >= VH_DECIMAL ? VH_HOST_IS_BIG_ENDIAN : b.is_big_endian};
    const uint64_t start =
        b.skip + (uint64_t)(time > 0 ? time : 0) * (uint64_t)b.slices * vh_page_bytes(&first);
    first.offset = b.offset + start;
    if (b.encoding == VH_PLAIN)
        return vh_stack_fill(stack, &first, b.slices, request, error);
    encoded *e = VH_NEW(request->arena, encoded, 1);
    if (!e)
        return VH_SCAN_NO_MEMORY(error);
    *e = (encoded){NULL, start, vh_page_bytes(&first), b.slices};
    status = vh_slab_stack((vh_slab_decoder){fill, close_encoded, e, 0, false}, first, b.slices,
                           request, stack, error);
    return status ? status
                  : vh_stream_open(b.path, b.offset, b.encoding, &b.layout, &e->stream, error);
}

void vh_block_size(vh_block *block, const double *sizes, int count)
{
    block->layout.width = count >= 2 ? vh_whole(sizes[0]) : 0;
    block->layout.height = count >= 2 ? vh_whole(sizes[1]) : 0;
    block->slices = count >= 3 ? vh_whole(sizes[2]) : 1;
    block->times = count >= 4 ? vh_whole(sizes[3]) : 1;
    for (int i = 4; i < count; i++)
        block->slices = sizes[i] == 1 ? block->slices : -1;
}

voxhom_status vh_find_type(const char *path, const vh_type_name *types, const char *name,
                           vh_layout *layout, voxhom_error *error)
{
    for (; name && types->names; types++)
        for (vh_span rest = vh_span_of(types->names), word; vh_span_split(&rest, '|', &word);)
            if (vh_span_is(word, name)) {
                layout->kind = types->kind;
                layout->bits = types->bits;
                return VOXHOM_OK;
            }
    return VH_FAIL(
        error, VOXHOM_BAD_DATA,
        "%s does not hold plain numbers: its type is '%s'; save it as integers or floats", path,
        vh_printable(name ? name : "missing").text);
}
