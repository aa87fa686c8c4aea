/* NIfTI-1 and NIfTI-2, gzipped or not, in one file or as .hdr with .img, which Analyze 7.5 is
 * too. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/block.h"
#include "io/scan/stored/companions.h"
#include "io/scan/voxel_size.h"

#include <math.h>
#include <string.h>

static const vh_type_name types[] = {{"2|128|2304", VH_UNSIGNED, 8},
                                     {"4", VH_SIGNED, 16},
                                     {"8", VH_SIGNED, 32},
                                     {"16", VH_FLOAT, 32},
                                     {"64", VH_FLOAT, 64},
                                     {"256", VH_SIGNED, 8},
                                     {"512", VH_UNSIGNED, 16},
                                     {"768", VH_UNSIGNED, 32},
                                     {"1024", VH_SIGNED, 64},
                                     {"1280", VH_UNSIGNED, 64},
                                     {0}};

/* The header's length, the bytes of a size and of a real number, and where the fields lie. */
static const struct version {
    int length, whole, real;
    int magic, datatype, dim, pixdim, vox_offset, scl_slope, xyzt_units, qform_code, quatern, srow;
} versions[] = {{348, 2, 4, 344, 70, 40, 76, 108, 112, 123, 252, 256, 280},
                {540, 8, 8, 4, 12, 16, 104, 168, 176, 500, 344, 352, 400}};

typedef struct {
    char bytes[540];
    const struct version *at;
    bool is_big_endian;
} header;

static double whole(const header *h, int offset, int bytes)
{
    return (double)vh_load_number(h->bytes + offset, bytes, h->is_big_endian);
}

static double real(const header *h, int offset, int index)
{
    const uint64_t bits = vh_load_number(h->bytes + offset + (ptrdiff_t)index * h->at->real,
                                         h->at->real, h->is_big_endian);
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return h->at->real == 4 ? vh_shortest_float(narrow.value) : wide.value;
}

static voxhom_status load(const char *path, vh_encoding encoding, header *h, voxhom_error *error)
{
    vh_stream *stream = NULL;
    voxhom_status status = vh_stream_open(path, 0, encoding, NULL, &stream, error);
    if (!status)
        status = vh_stream_read(stream, 0, h->bytes, 4, error);
    h->is_big_endian = h->bytes[0] == 0;
    h->at = &versions[whole(h, 0, 4) == 540];
    if (!status && whole(h, 0, 4) != h->at->length)
        status = VH_CORRUPT(error, path, "it has no NIfTI header");
    if (!status)
        status = vh_stream_read(stream, 0, h->bytes, (size_t)h->at->length, error);
    vh_stream_close(stream);
    return status;
}

static void read_geometry(const header *h, int dimensions, vh_stack *stack)
{
    static const char *const units[8] = {NULL, "m", "mm", "um"};
    const struct version *at = h->at;
    const bool is_analyze = h->bytes[at->magic] != 'n';
    const double edges[3] = {real(h, at->pixdim, 1), real(h, at->pixdim, 2),
                             real(h, at->pixdim, 3)};
    vh_stack_set_edges(
        stack, edges, dimensions,
        is_analyze ? NULL : units[(uint32_t)whole(h, at->xyzt_units, at->real == 4 ? 1 : 4) & 7]);
    if (is_analyze)
        return;
    const int code = at->real / 2;
    for (int i = 0; whole(h, at->qform_code, code) > 0 && i < 3; i++)
        stack->is_turned |= real(h, at->quatern, i) != 0 || real(h, at->pixdim, 0) < 0;
    for (int i = 0; whole(h, at->qform_code + code, code) > 0 && i < 12; i++)
        stack->is_turned |=
            i % 4 == i / 4 ? real(h, at->srow, i) < 0 : i % 4 < 3 && real(h, at->srow, i) != 0;
    const double slope = real(h, at->scl_slope, 0);
    stack->is_rescaled =
        isfinite(slope) && slope != 0 && (slope != 1 || fabs(real(h, at->scl_slope, 1)) > 0);
}

voxhom_status vh_read_nifti(const char *path, const vh_stack_request *request, vh_stack *stack,
                            voxhom_error *error)
{
    header h = {0};
    vh_block block = {.path = path,
                      .encoding = vh_has_extension(path, ".gz") ? VH_DEFLATED : VH_PLAIN};
    voxhom_status status = load(path, block.encoding, &h, error);
    if (status)
        return status;
    const struct version *at = h.at;
    const int dimensions = (int)fmin(7, whole(&h, at->dim, at->whole)),
              type = (int)whole(&h, at->datatype, 2);
    double sizes[7];
    for (int i = 0; i < dimensions; i++)
        sizes[i] = whole(&h, at->dim + (i + 1) * at->whole, at->whole);
    vh_block_size(&block, sizes, dimensions);
    block.layout.samples = type == 128 ? 3 : type == 2304 ? 4 : 1;
    block.layout.is_rgb = block.layout.samples > 1;
    block.is_big_endian = h.is_big_endian;
    read_geometry(&h, dimensions, stack);
    const bool is_one_file = h.bytes[at->magic + 1] == '+';
    const double start = at->real == 4 ? real(&h, at->vox_offset, 0) : whole(&h, at->vox_offset, 8);
    block.skip = (uint64_t)fmin(0x1p53, fmax(start, is_one_file ? at->length + 4 : 0));
    if (!is_one_file && !(block.path = vh_twin_file(path, ".img", request->arena)))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is only a header, and its .img file is missing; put that beside it",
                       path);
    status = vh_find_type(path, types, vh_arena_printf(request->arena, "%d", type), &block.layout,
                          error);
    return status ? status : vh_block_stack(&block, request, stack, error);
}
