#include "io/scan/formats/modules/hdf5_volume.h"
#include "io/scan/stored/datasets.h"
#include "io/scan/stored/slabs.h"
#include "io/scan/voxel_size.h"

#include <hdf5.h>
#include <math.h>

/* Axes of length 1 may stand before and after those of a volume. */
typedef struct {
    int rank, z; /* z is -1 for one slice */
    hsize_t extent[H5S_MAX_RANK];
} shape;

typedef struct {
    const char *path;
    hid_t file, dataset, type; /* the type in memory */
    shape shape;
} volume;

static herr_t keep_first(unsigned depth, const H5E_error2_t *cause, void *text)
{
    if (depth == 0 && cause->desc)
        *(vh_short_text *)text = vh_printable(cause->desc);
    return 0;
}

static voxhom_status failure(const char *path, voxhom_error *error)
{
    vh_short_text cause = {"HDF5 cannot read it"};
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
    return VH_CORRUPT(error, path, cause.text);
}

/* Returns how many axes the volume has, or 0 if it is none. */
static int shape_of(hid_t dataset, shape *found)
{
    const hid_t space = H5Dget_space(dataset);
    int first = 0, end = found->rank = H5Sget_simple_extent_dims(space, found->extent, NULL);
    H5Sclose(space);
    while (end - first > 3 && (found->extent[first] == 1 || found->extent[end - 1] == 1))
        found->extent[first] == 1 ? first++ : end--;
    found->z = end - first == 3 ? first : -1;
    const bool is_flat =
        end - first >= 2 && (found->extent[end - 1] < 2 || found->extent[end - 2] < 2);
    return end - first < 2 || end - first > 3 || is_flat ? 0 : end - first;
}

/* The caller closes it. Negative unless the dataset holds numbers; h5py's booleans do. */
static hid_t memory_type(hid_t dataset, vh_layout *layout)
{
    const hid_t stored = H5Dget_type(dataset);
    const H5T_class_t class = H5Tget_class(stored);
    const hid_t type =
        class == H5T_FLOAT ? H5Tcopy(H5Tget_size(stored) > 4 ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT)
        : class == H5T_INTEGER || class == H5T_ENUM ? H5Tget_native_type(stored, H5T_DIR_ASCEND)
                                                    : -1;
    H5Tclose(stored);
    if (type >= 0) {
        layout->bits = 8 * (int)H5Tget_size(type);
        layout->kind = class == H5T_FLOAT               ? VH_FLOAT
                       : H5Tget_sign(type) == H5T_SGN_2 ? VH_SIGNED
                                                        : VH_UNSIGNED;
    }
    return type;
}

static herr_t offer(hid_t file, const char *name, const H5L_info_t *link, void *datasets)
{
    vh_datasets *all = datasets;
    const hid_t dataset =
        link->type == H5L_TYPE_HARD && *name != '#' ? H5Dopen2(file, name, H5P_DEFAULT) : -1;
    if (dataset < 0)
        return 0;
    shape found;
    vh_layout layout;
    const hid_t type = memory_type(dataset, &layout);
    const int axes = shape_of(dataset, &found);
    if (type >= 0 && axes > 0)
        vh_offer_dataset(all, vh_arena_printf(all->request->arena, "/%s", name), axes);
    H5Tclose(type);
    H5Dclose(dataset);
    return 0;
}

static voxhom_status fill(void *state, int64_t first, int64_t count, void *slices,
                          voxhom_error *error)
{
    const volume *v = state;
    hsize_t start[H5S_MAX_RANK] = {0};
    shape part = v->shape;
    if (part.z >= 0) {
        start[part.z] = (hsize_t)first;
        part.extent[part.z] = (hsize_t)count;
    }
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL); /* for each thread */
    const hid_t from = H5Dget_space(v->dataset),
                to = H5Screate_simple(part.rank, part.extent, NULL);
    const bool is_read =
        H5Sselect_hyperslab(from, H5S_SELECT_SET, start, NULL, part.extent, NULL) >= 0 &&
        H5Dread(v->dataset, v->type, to, from, H5P_DEFAULT, slices) >= 0;
    const voxhom_status status = is_read ? VOXHOM_OK : failure(v->path, error);
    H5Sclose(from);
    H5Sclose(to);
    return status;
}

static void close_volume(void *state)
{
    const volume *v = state;
    H5Tclose(v->type);
    H5Dclose(v->dataset);
    H5Fclose(v->file);
}

/* HDF5 gives zeros for what was never written. Sets the depth of a chunk. */
static voxhom_status check_storage(const volume *v, vh_notes *notes, int64_t *depth,
                                   voxhom_error *error)
{
    const hid_t list = H5Dget_create_plist(v->dataset), space = H5Dget_space(v->dataset);
    const H5D_layout_t layout = H5Pget_layout(list);
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; i < H5Pget_nfilters(list); i++) {
        char name[32] = "";
        if (H5Zfilter_avail(
                H5Pget_filter2(list, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL)) <= 0)
            status = VH_FAIL(error, VOXHOM_BAD_DATA,
                             "%s is compressed with '%s', for which HDF5 has no plugin here; set "
                             "HDF5_PLUGIN_PATH, or save it with gzip",
                             v->path, vh_printable(name).text);
    }
    hsize_t chunk[H5S_MAX_RANK], written = 0;
    double chunks = 1;
    if (layout == H5D_CHUNKED && H5Pget_chunk(list, v->shape.rank, chunk) > 0 &&
        H5Dget_num_chunks(v->dataset, space, &written) >= 0) {
        *depth = v->shape.z < 0 ? 1 : (int64_t)chunk[v->shape.z];
        for (int axis = 0; axis < v->shape.rank; axis++)
            chunks *= ceil((double)v->shape.extent[axis] / (double)chunk[axis]);
        if ((double)written < chunks)
            VH_WARN(notes,
                    "%.0f of the %.0f chunks in %s were never written, and are read as its fill "
                    "value; it may be incomplete",
                    chunks - (double)written, chunks, v->path);
    }
    if ((layout != H5D_VIRTUAL && H5Pget_external_count(list) == 0 &&
         H5Dget_storage_size(v->dataset) == 0) ||
        (double)written < chunks / 1000 - 1)
        status = VH_CORRUPT(error, v->path, "its values were never written");
    H5Sclose(space);
    H5Pclose(list);
    return status;
}

/* As Fiji's and ilastik's HDF5 plugins have it: z, y, x. */
static void read_voxel_size(hid_t dataset, vh_stack *stack)
{
    const hid_t attribute = H5Aopen(dataset, "element_size_um", H5P_DEFAULT),
                space = H5Aget_space(attribute);
    double edges[3];
    if (H5Sget_simple_extent_npoints(space) == 3 &&
        H5Aread(attribute, H5T_NATIVE_DOUBLE, edges) >= 0)
        for (int axis = 0; axis < 3; axis++)
            stack->edge[2 - axis] = (vh_stated_length){(float)edges[axis] == edges[axis]
                                                           ? vh_shortest_float((float)edges[axis])
                                                           : edges[axis],
                                                       "um"};
    H5Sclose(space);
    H5Aclose(attribute);
}

static voxhom_status open_dataset(volume *v, const vh_stack_request *request, voxhom_error *error)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
    H5Pset_file_locking(access, true, true); /* network drives may have none */
#endif
    v->file = H5Fopen(v->path, H5F_ACC_RDONLY, access);
    vh_datasets all = {.request = request};
    voxhom_status status =
        v->file < 0 || H5Lvisit(v->file, H5_INDEX_NAME, H5_ITER_INC, offer, &all) < 0
            ? failure(v->path, error)
            : vh_settle_dataset(&all, v->path, error);
    H5Pclose(access);
    if (!status && (v->dataset = H5Dopen2(v->file, all.chosen, H5P_DEFAULT)) < 0)
        status = failure(v->path, error);
    return status;
}

voxhom_status vh_read_hdf5_volume(const char *path, bool is_matlab, const vh_stack_request *request,
                                  vh_stack *stack, voxhom_error *error)
{
    volume *v = stack->state = VH_NEW(request->arena, volume, 1);
    if (!v)
        return VH_SCAN_NO_MEMORY(error);
    *v = (volume){.path = path, .file = -1, .dataset = -1, .type = -1};
    stack->close = close_volume;
    voxhom_status status = open_dataset(v, request, error);
    if (status)
        return status;
    vh_page first = {.path = path, .layout.samples = 1, .is_big_endian = VH_HOST_IS_BIG_ENDIAN};
    vh_slab_decoder decoder = {fill, close_volume, v, 0, is_matlab};
    v->type = memory_type(v->dataset, &first.layout);
    shape_of(v->dataset, &v->shape);
    const hsize_t *plane = v->shape.extent + v->shape.z + 1;
    first.layout.width = (int64_t)plane[!is_matlab];
    first.layout.height = (int64_t)plane[is_matlab];
    read_voxel_size(v->dataset, stack);
    status = check_storage(v, request->notes, &decoder.depth, error);
    return status ? status
                  : vh_slab_stack(decoder, first, v->shape.z < 0 ? 1 : (int64_t)plane[-1], request,
                                  stack, error);
}
