/* The files that go with a scan or its header, under the names and paths of another machine. All
 * results live in the arena. */
#ifndef VOXHOM_IO_SCAN_STORED_COMPANIONS_H
#define VOXHOM_IO_SCAN_STORED_COMPANIONS_H

#include "io/scan/stored/header.h"

/* The data file that the header names. Where that is not there, it is looked for beside the header,
 * and then under the header's own name. */
voxhom_status vh_header_data_file(const vh_header *header, const char *name, vh_notes *notes,
                                  const char **path, voxhom_error *error);

/* The file of this name in the folder of `neighbour`, in any letter case; or NULL. */
const char *vh_file_beside(const char *neighbour, const char *name, vh_arena *arena);

/* The same for the neighbour's name with another extension, as ".vgi". */
const char *vh_twin_file(const char *neighbour, const char *extension, vh_arena *arena);

const char *vh_base_name(const char *path);

/* Whether it ends with one of them, in any letter case: ".tif|.tiff". */
bool vh_has_extension(const char *path, const char *extensions);

#endif
