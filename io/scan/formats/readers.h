/* The readers that table.c lists, one file each. */
#ifndef VOXHOM_IO_SCAN_FORMATS_READERS_H
#define VOXHOM_IO_SCAN_FORMATS_READERS_H

#include "io/scan/stack.h"

vh_reader vh_read_tiff, vh_read_png, vh_read_jpeg, vh_read_bmp;
vh_reader vh_read_metaimage, vh_read_nrrd, vh_read_nifti, vh_read_amira, vh_read_vgi, vh_read_pcr;
vh_reader vh_read_vtk, vh_read_vti, vh_read_npy;

/* A reader whose library is slow to load is a module, so that other scans do not wait for that. It
 * exports this alone, with one of the two. */
typedef struct {
    vh_reader *read;
    vh_series_reader *read_series;
} vh_module;

VOXHOM_API extern const vh_module vh_module_readers;

#endif
