/* Writing a grey stack slice by slice, as a multi-page TIFF that ImageJ opens with its voxel
 * size. */
#ifndef VOXHOM_IO_TIFF_WRITER_H
#define VOXHOM_IO_TIFF_WRITER_H

#include <voxhom/voxhom.h>

typedef struct vh_tiff_writer vh_tiff_writer;

typedef struct {
    int64_t size[3];
    voxhom_type type;     /* VOXHOM_UINT8 or VOXHOM_UINT16 */
    double voxel_size[3]; /* in micrometres; all 0 where unknown */
} vh_tiff_stack;

/* Creates or empties the file at `path`: a BigTIFF if it will pass 4 GB. Messages call it `name`,
 * as `path` is usually a temporary one. Both must outlive the writer. */
voxhom_status vh_tiff_writer_open(const char *path, const char *name, const vh_tiff_stack *stack,
                                  vh_tiff_writer **writer, voxhom_error *error);

/* Appends the next slice. The file is complete once the last one has been appended. */
voxhom_status vh_tiff_writer_append(vh_tiff_writer *writer, const void *slice, voxhom_error *error);

/* Closes the file, complete or not. Takes NULL too. */
void vh_tiff_writer_close(vh_tiff_writer *writer);

#endif
