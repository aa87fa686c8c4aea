/* Finding the series of slices among file names, and its order. No file is touched. */
#ifndef VOXHOM_IO_SCAN_SERIES_SLICE_NAMES_H
#define VOXHOM_IO_SCAN_SERIES_SLICE_NAMES_H

#include "io/scan/notes.h"

typedef struct {
    const char **paths;
    size_t count;
} vh_path_list;

/* Leaves only the slices in the list, in the order of their numbers, and names the rest in a note.
 * `folder` is where the files were found, or NULL where the user listed them. */
voxhom_status vh_select_slices(vh_path_list *list, const char *folder, vh_notes *notes,
                               voxhom_error *error);

/* The entries of a folder, in alphabetical order, in the arena. */
voxhom_status vh_list_folder(const char *folder, vh_arena *arena, vh_path_list *list,
                             voxhom_error *error);

#endif
