/* VTK XML ImageData in any encoding, read slice by slice. Whatever is amiss in a file is an error
 * that names it. An image serves one thread at a time. */
#ifndef VOXHOM_IO_VTK_IMAGE_READER_H
#define VOXHOM_IO_VTK_IMAGE_READER_H

#include <voxhom/voxhom.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A cell or point array. */
typedef struct {
    const char *name;
    bool on_points, is_integer;
    int64_t size[3];
    voxhom_type type; /* in which vh_image_read gives it */
    size_t value_bytes;
    int components;
} vh_image_array;

typedef struct {
    int64_t start[3]; /* the index of the first point */
    double spacing[3], origin[3];
    bool is_rotated;
    bool is_appended;             /* so that opening it once more costs little */
    const vh_image_array *arrays; /* those of one component, and after them those of three */
    int array_count, vector_count;
    const double *grey_values; /* NULL where the field data has none */
    int grey_count;
    double format_version;             /* NaN where the field data has none */
    const char *length_unit, *history; /* NULL where it has none */
} vh_image_info;

typedef struct vh_image vh_image;

/* Reads the XML, and none of the arrays that follow it. */
voxhom_status vh_image_open(const char *path, vh_image **image, voxhom_error *error);
void vh_image_close(vh_image *image);

/* Lives as long as the image. */
const vh_image_info *vh_image_describe(const vh_image *image);

/* Chooses the array to read, and checks that the file holds as much of it as the header claims. */
voxhom_status vh_image_select(vh_image *image, int array, voxhom_error *error);

/* Opens the file again for another thread, with the same array selected. */
voxhom_status vh_image_clone(const vh_image *image, vh_image **clone, voxhom_error *error);

voxhom_status vh_image_read(vh_image *image, int64_t first, int64_t count, void *values,
                            voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
