#include "io/scan/formats/tiff/ome_runs.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const vh_tiff_index *own;
    const vh_metadata *metadata;
    vh_volume_choice choice;
    vh_page *slices;
    vh_arena *paths;
    vh_tiff_index current; /* the file of the latest run */
    vh_arena scratch;      /* for that file alone, as each repeats the metadata of all */
} search;

static voxhom_status turn_to_file(search *s, const char *name, voxhom_error *error)
{
    if (!name) {
        s->current = *s->own;
        return VOXHOM_OK;
    }
    const char *own = s->own->path, *slash = strrchr(own, '/');
    const int folder_length = slash && *name != '/' ? (int)(slash + 1 - own) : 0;
    const char *path = vh_arena_printf(s->paths, "%.*s%s", folder_length, own, name);
    if (strcmp(path, s->current.path) == 0)
        return VOXHOM_OK;
    vh_arena_release(&s->scratch);
    voxhom_error cause;
    const voxhom_status status = vh_tiff_index_file(path, &s->scratch, &s->current, &cause);
    if (status != VOXHOM_OK)
        return VH_FAIL(error, status, "%s is one of several OME files: %s", own, cause.message);
    return VOXHOM_OK;
}

static voxhom_status follow(search *s, const vh_page_run *run, voxhom_error *error)
{
    const vh_volume_choice choice = s->choice;
    for (int axis = 0; axis < VH_AXES; axis++)
        if (run->first[axis] >= s->metadata->extent[axis])
            return VOXHOM_OK;
    const int64_t start = vh_image_number(s->metadata, run->first);
    const int64_t first =
        start > choice.first ? (start - choice.first + choice.step - 1) / choice.step : 0;
    for (int64_t z = first; z < choice.count; z++) {
        const int64_t steps = choice.first + z * choice.step - start, page = run->page + steps;
        if (run->count >= 0 && steps >= run->count)
            break;
        const voxhom_status status = z == first ? turn_to_file(s, run->file, error) : VOXHOM_OK;
        if (status != VOXHOM_OK)
            return status;
        const vh_tiff_index *file = &s->current;
        if (page < (int64_t)file->page_count && !file->pages[page].traits.is_preview)
            s->slices[z] = file->pages[page];
        else if (run->count < 0)
            break;
        else
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s is truncated: its OME metadata puts slice %" PRId64
                           " in page %" PRId64
                           " (counting from 0), which is missing; " VH_COPY_AGAIN,
                           file->path, z, page);
    }
    return VOXHOM_OK;
}

voxhom_status vh_follow_runs(const vh_tiff_index *own, const vh_metadata *metadata,
                             vh_volume_choice choice, vh_arena *arena, vh_page *slices,
                             voxhom_error *error)
{
    search s = {own, metadata, choice, slices, arena, *own, {0}};
    voxhom_status status = VOXHOM_OK;
    for (size_t i = 0; i < metadata->run_count && status == VOXHOM_OK; i++)
        status = follow(&s, &metadata->runs[i], error);
    vh_arena_release(&s.scratch);
    for (int64_t z = 0; z < choice.count && status == VOXHOM_OK; z++)
        if (!slices[z].path)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s is incomplete: its OME metadata describes %" PRId64
                           " slices, but there is no page for slice %" PRId64
                           " (counting from 0); " VH_COPY_AGAIN,
                           own->path, choice.count, z);
    return status;
}
