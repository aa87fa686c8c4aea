#include "io/tiff_writer.h"

#include "io/scan/formats/tiff/handle.h"
#include "libcore/base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    DIRECTORY_BYTES = 1024 /* more than any page's tags take */
};

struct vh_tiff_writer {
    vh_input file;
    vh_tiff_handle handle;
    vh_tiff_stack stack;
    int64_t slice_bytes;
    int64_t slices_written;
};

static voxhom_status write_failure(const vh_tiff_writer *writer, voxhom_error *error)
{
    const vh_input *file = &writer->file;
    return VH_FAIL(error, VOXHOM_IO_FAILED,
                   "cannot write %s: %s; check the folder, and the free space on its disk",
                   file->path, file->failure ? strerror(file->failure) : writer->handle.complaint);
}

voxhom_status vh_tiff_writer_open(const char *path, const char *name, const vh_tiff_stack *stack,
                                  vh_tiff_writer **writer, voxhom_error *error)
{
    *writer = NULL;
    const int64_t *size = stack->size;
    if (stack->type != VOXHOM_UINT8 && stack->type != VOXHOM_UINT16)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "%s can hold only uint8 or uint16", name);
    for (int axis = 0; axis < 3; axis++)
        if (size[axis] < 1 || size[axis] > INT32_MAX)
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "%s cannot be %" PRId64 " voxels long; choose a smaller size", name,
                           size[axis]);
    vh_tiff_writer *made = calloc(1, sizeof *made);
    if (!made)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while writing %s", name);
    made->stack = *stack;
    made->slice_bytes = size[0] * size[1] * (stack->type == VOXHOM_UINT16 ? 2 : 1);
    made->file.path = name;
    made->file.descriptor = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    made->file.failure = made->file.descriptor < 0 ? errno : 0;

    const bool is_big = made->slice_bytes + DIRECTORY_BYTES > UINT32_MAX / size[2];
    if (made->file.failure ||
        !vh_tiff_handle_open(&made->handle, &made->file, is_big ? "w8" : "w")) {
        const voxhom_status status = write_failure(made, error);
        vh_tiff_writer_close(made);
        return status;
    }
    *writer = made;
    return VOXHOM_OK;
}

/* There is no "images=": given that, ImageJ reads the slices as one block, directories and all. */
static bool describe_for_imagej(TIFF *tiff, const vh_tiff_stack *stack)
{
    char calibration[64] = "", description[128];
    if (stack->voxel_size[0] > 0)
        (void)snprintf(calibration, sizeof calibration, "unit=micron\nspacing=%.15g\n",
                       stack->voxel_size[2]);
    (void)snprintf(description, sizeof description, "ImageJ=1.11a\nslices=%" PRId64 "\n%s",
                   stack->size[2], calibration);
    return TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description);
}

static bool set_tags(TIFF *tiff, const vh_tiff_stack *stack)
{
    const double *voxel = stack->voxel_size;
    return TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, (uint32_t)stack->size[0]) &&
           TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, (uint32_t)stack->size[1]) &&
           TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, (uint32_t)stack->size[1]) &&
           TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) &&
           TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, stack->type == VOXHOM_UINT16 ? 16 : 8) &&
           TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
           TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE) &&
           TIFFSetField(tiff, TIFFTAG_XRESOLUTION, voxel[0] > 0 ? 1 / voxel[0] : 1) &&
           TIFFSetField(tiff, TIFFTAG_YRESOLUTION, voxel[1] > 0 ? 1 / voxel[1] : 1);
}

voxhom_status vh_tiff_writer_append(vh_tiff_writer *writer, const void *slice, voxhom_error *error)
{
    TIFF *tiff = writer->handle.tiff;
    if (writer->slices_written == writer->stack.size[2])
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "%s has all its slices already",
                       writer->file.path);
    const bool is_first = writer->slices_written++ == 0;
    /* A raw strip is left as it is, though libtiff does not declare it const. */
    if (!set_tags(tiff, &writer->stack) ||
        (is_first && !describe_for_imagej(tiff, &writer->stack)) ||
        TIFFWriteRawStrip(tiff, 0, (void *)slice, writer->slice_bytes) != writer->slice_bytes ||
        !TIFFWriteDirectory(tiff) || writer->file.failure)
        return write_failure(writer, error);
    return VOXHOM_OK;
}

void vh_tiff_writer_close(vh_tiff_writer *writer)
{
    if (!writer)
        return;
    vh_tiff_handle_close(&writer->handle);
    if (writer->file.descriptor >= 0)
        vh_input_close(&writer->file);
    free(writer);
}
