#include "io/scan/table.h"
#include "io/scan/formats/readers.h"
#include "io/scan/stored/companions.h"
#include "io/scan/unread.h"
#include "libcore/base/text.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#define DATA_FILES ".raw|.vol|.zraw|.img|.bin|.dat|.gz|_scv"

/* MATLAB comes before HDF5, which its version 7.3 is too. */
const vh_format vh_formats[] = {
    {"TIFF", ".tif|.tiff|.btf|.tf8", 0, "II*|II+|MM?*|MM?+", vh_read_tiff, NULL,
     VH_NUMBERED_SLICES},
    {"PNG", ".png", 0, "\x89PNG", vh_read_png, NULL, VH_NUMBERED_SLICES},
    {"BMP", ".bmp", 0, "BM", vh_read_bmp, NULL, VH_NUMBERED_SLICES},
    {"JPEG", ".jpg|.jpeg", 0, "\xFF\xD8\xFF", vh_read_jpeg, NULL, VH_NUMBERED_SLICES},
    {"DICOM", ".dcm|.dicom|.ima", 128, "DICM", NULL, "dicom", VH_PLACED_SLICES},
    {"MetaImage", ".mhd|.mha", 0, "ObjectType|NDims", vh_read_metaimage, NULL, VH_SIDECAR},
    {"NRRD", ".nhdr|.nrrd", 0, "NRRD", vh_read_nrrd, NULL, VH_SIDECAR},
    {"VGStudio", ".vgi", 0, NULL, vh_read_vgi, NULL, VH_SIDECAR},
    {"Waygate", ".pcr", 0, NULL, vh_read_pcr, NULL, VH_SIDECAR},
    {"NIfTI", ".hdr|.nii|.nii.gz", 344, "n+1?|ni1?", vh_read_nifti, NULL, VH_SIDECAR},
    {"Amira", ".am", 0, "# AmiraMesh|# Avizo", vh_read_amira, NULL, VH_VOLUME},
    {"legacy VTK", ".vtk", 0, "# vtk DataFile", vh_read_vtk, NULL, VH_VOLUME},
    {"VTK ImageData", ".vti", 0, "<VTKFile", vh_read_vti, NULL, VH_VOLUME},
    {"NumPy", ".npy", 0, "\x93NUMPY", vh_read_npy, NULL, VH_VOLUME},
    {"MATLAB", ".mat", 0, "MATLAB ", NULL, "matlab", VH_VOLUME},
    {"HDF5", ".h5|.hdf5|.nxs", 0, "\x89HDF", NULL, "hdf5", VH_VOLUME},
    {0}};

/* A '?' in a signature is a zero byte. */
static bool has_signature(const vh_format *format, const char *start)
{
    vh_span rest = vh_span_of(format->signatures ? format->signatures : ""), one;
    while (format->signatures && vh_span_split(&rest, '|', &one)) {
        size_t i = 0;
        while (i < one.length &&
               start[format->offset + i] == (one.start[i] == '?' ? 0 : one.start[i]))
            i++;
        if (i == one.length)
            return true;
    }
    return false;
}

const vh_format *vh_format_of_content(const char *path)
{
    vh_input input;
    char start[VH_SIGNATURE_BYTES] = "";
    if (vh_input_open(&input, path, NULL))
        return NULL;
    vh_input_read(&input, 0, start, sizeof start);
    vh_input_close(&input);
    const vh_format *format = vh_formats;
    while (format->name && !has_signature(format, start))
        format++;
    return format->name ? format : NULL;
}

const vh_format *vh_format_of_name(const char *path)
{
    const vh_format *format = vh_formats;
    while (format->name && !vh_has_extension(path, format->extensions))
        format++;
    return format->name ? format : NULL;
}

/* From lib/voxhom, beside the tool's own folder. It stays loaded. */
static voxhom_status load(const vh_format *format, vh_arena *arena, const vh_module **module,
                          voxhom_error *error)
{
    char tool[PATH_MAX] = "";
    const int folder = readlink("/proc/self/exe", tool, sizeof tool - 1) > 0
                           ? (int)(vh_base_name(tool) - tool)
                           : 0;
    void *library = folder == 0 ? NULL
                                : dlopen(vh_arena_printf(arena, "%.*s../lib/voxhom/%s.so", folder,
                                                         tool, format->module),
                                         RTLD_LAZY);
    *module = library ? dlsym(library, "vh_module_readers") : NULL;
    if (!*module)
        return VH_FAIL(error, VOXHOM_IO_FAILED,
                       "the reader for %s cannot be loaded (%s); install voxhom again",
                       format->name, folder ? dlerror() : "the tool cannot find its own file");
    return VOXHOM_OK;
}

voxhom_status vh_read_placed(const vh_format *format, const char *const *paths, size_t count,
                             const vh_stack_request *request, vh_stack *stack, voxhom_error *error)
{
    const vh_module *module = NULL;
    const voxhom_status status = load(format, request->arena, &module, error);
    *stack = (vh_stack){.sample = VH_NOT_CHOSEN, .format = format->name};
    return status ? status : module->read_series(paths, count, request, stack, error);
}

/* The first of a sidecar's extensions is that of a header alone. */
static const vh_format *find_sidecar(const char **path, vh_arena *arena)
{
    for (const vh_format *format = vh_formats; format->name; format++) {
        const int length = (int)strcspn(format->extensions, "|");
        const char *header =
            format->kind != VH_SIDECAR
                ? NULL
                : vh_twin_file(*path, vh_arena_printf(arena, "%.*s", length, format->extensions),
                               arena);
        if (header && access(*path, R_OK) == 0) {
            *path = header;
            return format;
        }
    }
    return NULL;
}

/* Voxels may happen to look like a signature, and a text header need not start with its own. */
static const vh_format *choose_format(const char **path, vh_arena *arena)
{
    const vh_format *named = vh_format_of_name(*path), *format = NULL;
    if (!named && vh_has_extension(*path, DATA_FILES))
        format = find_sidecar(path, arena);
    if (!format)
        format = vh_format_of_content(*path);
    if (!format && named && named->kind != VH_NUMBERED_SLICES && !vh_is_unread(*path))
        format = named;
    return format;
}

voxhom_status vh_read_file(const char *path, const vh_stack_request *request, vh_stack *stack,
                           voxhom_error *error)
{
    const char *given = path;
    const vh_format *format = choose_format(&path, request->arena);
    *stack = (vh_stack){.sample = VH_NOT_CHOSEN};
    if (!format)
        return vh_refuse_unread(path, error);
    if (format != vh_formats && vh_format_of_name(path) == vh_formats)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is a %s file, not a TIFF file; rename it to end with %.*s", path,
                       format->name, (int)strcspn(format->extensions, "|"), format->extensions);
    if (format->kind == VH_PLACED_SLICES)
        return vh_read_placed(format, &path, 1, request, stack, error);
    stack->format = format->name;
    stack->source = vh_arena_printf(request->arena, "the %s header", format->name);
    stack->header = format->kind == VH_SIDECAR ? path : NULL;
    const vh_module *module = &(vh_module){.read = format->read};
    voxhom_status status =
        format->module ? load(format, request->arena, &module, error) : VOXHOM_OK;
    if (!status)
        status = module->read(path, request, stack, error);
    if (!status && given != path &&
        strcmp(vh_base_name(given), vh_base_name(stack->slices->path)) != 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s describes %s, not %s; give the header, or describe the file with --raw",
                       path, stack->slices->path, given);
    return status;
}
