#include "io/scan/series/slice_names.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static int is_entry(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

voxhom_status vh_list_folder(const char *folder, vh_arena *arena, vh_path_list *list,
                             voxhom_error *error)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_entry, alphasort);
    if (count < 0)
        return VH_FAIL(error, VOXHOM_IO_FAILED,
                       "cannot list the folder %s: %s; check its permissions", folder,
                       strerror(errno));
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    *list = (vh_path_list){VH_NEW(arena, const char *, count), (size_t)count};
    for (int i = 0; i < count; i++) {
        if (list->paths)
            list->paths[i] = vh_arena_printf(arena, "%s%s%s", folder, slash, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return arena->failed ? VH_SCAN_NO_MEMORY(error) : VOXHOM_OK;
}
