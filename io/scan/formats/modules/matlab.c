/* MATLAB's arrays, indexed (y, x, z). Version 7.3 is HDF5; matio reads those before it. */
#include "io/scan/formats/modules/hdf5_volume.h"
#include "io/scan/formats/readers.h"
#include "io/scan/stored/datasets.h"
#include "io/scan/stored/slabs.h"
#include "io/scan/stored/stream.h"

#include <matio.h>

enum {
    HEADER_BYTES = 128,
    COMPRESSED = 15
};

typedef struct {
    const char *path;
    mat_t *file;
    matvar_t *array;
} volume;

/* matio tells of damage only by logging it. */
static _Thread_local bool has_complained;

static void on_log(int level, char *message) /* NOLINT(readability-non-const-parameter) */
{
    (void)message;
    has_complained |= level <= MATIO_LOG_LEVEL_CRITICAL;
}

static bool take_class(const matvar_t *array, vh_layout *layout)
{
    const int class = array->class_type;
    if (class < MAT_C_DOUBLE || class > MAT_C_UINT64 || array->isComplex)
        return false;
    layout->bits = 8 * (int)Mat_SizeOfClass(class);
    layout->kind = class <= MAT_C_SINGLE      ? VH_FLOAT
                   : (class - MAT_C_INT8) % 2 ? VH_UNSIGNED
                                              : VH_SIGNED;
    return true;
}

/* matio makes up what a file lacks, and skips the checksums. Each element has a type and a
 * length. */
static voxhom_status check_elements(vh_input *input, bool is_big_endian, voxhom_error *error)
{
    voxhom_status status = VOXHOM_OK;
    for (uint64_t at = HEADER_BYTES; at < input->size && !status;) {
        uint8_t tag[8] = {0};
        vh_input_read(input, at, tag, sizeof tag);
        const uint64_t start = at + sizeof tag;
        at = start + vh_load_number(tag + 4, 4, is_big_endian);
        if (at > input->size)
            return VH_CORRUPT(error, input->path, "it ends within an array");
        vh_stream *stream = NULL;
        if (vh_load_number(tag, 4, is_big_endian) == COMPRESSED) {
            status = vh_stream_open(input->path, start, VH_DEFLATED, NULL, &stream, error);
            status = status ? status : vh_stream_verify(stream, error);
        }
        vh_stream_close(stream);
    }
    return status;
}

static voxhom_status fill(void *state, int64_t first, int64_t count, void *slices,
                          voxhom_error *error)
{
    const volume *v = state;
    const int64_t area = (int64_t)(v->array->dims[0] * v->array->dims[1]);
    has_complained = false;
    if (Mat_VarReadDataLinear(v->file, v->array, slices, (int)(first * area), 1,
                              (int)(count * area)) ||
        has_complained)
        return VH_CORRUPT(error, v->path, "matio cannot read its values");
    return VOXHOM_OK;
}

static void close_volume(void *state)
{
    const volume *v = state;
    Mat_VarFree(v->array);
    if (v->file)
        Mat_Close(v->file);
}

static voxhom_status read_array(volume *v, uint64_t size, const vh_stack_request *request,
                                vh_stack *stack, voxhom_error *error)
{
    vh_datasets all = {.request = request};
    vh_page first = {.path = v->path, .layout.samples = 1, .is_big_endian = VH_HOST_IS_BIG_ENDIAN};
    for (matvar_t *array; (array = Mat_VarReadNextInfo(v->file));) {
        vh_layout layout = first.layout;
        if (array->name && array->rank >= 2 && array->rank <= 3 && array->dims[0] > 1 &&
            array->dims[1] > 1 && take_class(array, &layout) &&
            vh_offer_dataset(&all, array->name, array->rank)) {
            Mat_VarFree(v->array);
            v->array = array;
            first.layout = layout;
        } else {
            Mat_VarFree(array);
        }
    }
    const voxhom_status status = vh_settle_dataset(&all, v->path, error);
    if (status || !v->array)
        return status;
    const size_t *dims = v->array->dims, slices = v->array->rank == 3 ? dims[2] : 1;
    const double count = (double)dims[0] * (double)dims[1] * (double)slices;
    if (count > INT32_MAX || count > (double)size * (v->array->compression ? 1032 : 1))
        return VH_CORRUPT(error, v->path, "it has too few bytes for the size that it claims");
    first.layout.width = (int64_t)dims[1];
    first.layout.height = (int64_t)dims[0];
    /* It inflates from the start for each slab. */
    const vh_slab_decoder decoder = {fill, close_volume, v,
                                     v->array->compression ? (int64_t)slices : 0, true};
    return vh_slab_stack(decoder, first, (int64_t)slices, request, stack, error);
}

static voxhom_status read_file(const char *path, const vh_stack_request *request, vh_stack *stack,
                               voxhom_error *error)
{
    vh_input input;
    uint8_t head[HEADER_BYTES] = {0};
    voxhom_status status = vh_input_open(&input, path, error);
    if (status)
        return status;
    vh_input_read(&input, 0, head, sizeof head);
    const bool is_big_endian = head[126] == 'M';
    const uint64_t version = vh_load_number(head + 124, 2, is_big_endian);
    status = version == 0x100 ? check_elements(&input, is_big_endian, error) : VOXHOM_OK;
    vh_input_close(&input);
    if (version == 0x200)
        return vh_read_hdf5_volume(path, true, request, stack, error);
    volume *v = status ? NULL : VH_NEW(request->arena, volume, 1);
    if (!v)
        return status ? status : VH_SCAN_NO_MEMORY(error);
    Mat_LogInitFunc("voxhom", on_log);
    *v = (volume){path, version == 0x100 ? Mat_Open(path, MAT_ACC_RDONLY) : NULL, NULL};
    stack->close = close_volume;
    stack->state = v;
    return v->file ? read_array(v, input.size, request, stack, error)
                   : VH_CORRUPT(error, path, "it has no header of version 5 or later");
}

const vh_module vh_module_readers = {.read = read_file};
