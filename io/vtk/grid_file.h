/* Phase grids as VTK XML ImageData (.vti). Messages name the file. */
#ifndef VOXHOM_IO_VTK_GRID_FILE_H
#define VOXHOM_IO_VTK_GRID_FILE_H

#include "io/output.h"
#include "libcore/parallel/comm.h"

#include <voxhom/voxhom.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A file is written in the lowest version that holds it. */
enum {
    VH_FIRST_FORMAT = 1,
    VH_NEWEST_FORMAT = 2 /* for more than VOXHOM_MAX_PHASES labels, or their grey values */
};

typedef struct {
    int64_t size[3];
    double voxel_size[3];
    double origin[3];          /* the outer corner of the first voxel */
    bool in_micrometres;       /* else the unit of length is unknown */
    const char *history;       /* how the grid was made: any text, or NULL */
    const double *grey_values; /* what the labels stand for, or NULL */
    int grey_count;
} vh_grid_header;

static inline const char *vh_length_unit(const vh_grid_header *header)
{
    return header->in_micrometres ? "um" : "voxel";
}

/* Tells a grid its unit of length and its grey values. */
voxhom_status vh_apply_header(const vh_grid_header *header, voxhom_grid *grid, voxhom_error *error);

/* ---- Reading ---- */

typedef struct vh_grid_file vh_grid_file;

/* Whether `path` is a file that begins like a VTK XML file, or is named like one. */
bool vh_is_grid_file(const char *path);

typedef enum {
    VH_OWN_GRID,       /* voxhom wrote it, or it cannot be read */
    VH_FOREIGN_LABELS, /* to judge by its middle slice */
    VH_GREY_VALUES
} vh_vti_content;

vh_vti_content vh_grid_file_content(const char *path, const char *array);

/* Reads and checks the header alone. `array` names the cell or point array of labels; NULL takes
 * `phase`, or else the only one that can hold labels. */
voxhom_status vh_grid_file_open(const char *path, const char *array, vh_grid_file **file,
                                voxhom_error *error);
void vh_grid_file_close(vh_grid_file *file);

/* These live as long as the file. The note says how a file from another program is understood, and
 * is NULL for voxhom's own. */
const vh_grid_header *vh_grid_file_header(const vh_grid_file *file);
const char *vh_grid_file_note(const vh_grid_file *file);

/* Makes the grid, or this rank's slab of it (&vh_comm_alone for all), if memory allows. Not
 * collective. The caller destroys the grid. */
voxhom_status vh_grid_file_read(vh_grid_file *file, const vh_comm *comm, voxhom_grid **grid,
                                voxhom_error *error);

/* Gives the grid, or its slab, the directions in a .vti of its size: the array of three components
 * that is named fibre_direction, or is the only one. Not collective. */
voxhom_status vh_read_directions(const char *path, voxhom_grid *grid, voxhom_error *error);

/* Reads some slices of a grid that need not fit in memory. One thread at a time. */
voxhom_status vh_grid_file_read_slices(vh_grid_file *file, int64_t first, int64_t count,
                                       uint16_t *labels, voxhom_error *error);

/* ---- Writing; the caller commits the output ---- */

typedef struct vh_grid_writer vh_grid_writer;

/* Starts a grid of VOXHOM_UINT8 or VOXHOM_UINT16 labels. It keeps two megabytes. */
voxhom_status vh_grid_writer_open(vh_output *output, const vh_grid_header *header, voxhom_type type,
                                  vh_grid_writer **writer, voxhom_error *error);

/* Adds the next `count` slices, from z = 0 upward. The last slice completes the file. */
voxhom_status vh_grid_writer_add(vh_grid_writer *writer, const void *labels, int64_t count,
                                 voxhom_error *error);
void vh_grid_writer_close(vh_grid_writer *writer);

/* All three steps, for a whole grid of the header's size. */
voxhom_status vh_write_grid(vh_output *output, const vh_grid_header *header,
                            const voxhom_grid *grid, voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
