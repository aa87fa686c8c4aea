#include "io/scan/series/join.h"
#include "io/scan/series/skyscan.h"
#include "io/scan/stored/companions.h"
#include "io/scan/table.h"
#include "io/scan/voxel_size.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const vh_stack_request *request;
    bool is_folder;
    vh_page *slices;
    size_t count;
    double voxel_size[3]; /* of the first file */
    bool has_warned_of_size, has_warned_of_stacks;
} series;

static void compare_voxel_size(series *s, const vh_stack *part)
{
    double size[3] = {0};
    vh_stated_voxel_size(part->edge, NULL, s->count ? size : s->voxel_size);
    if (!s->count || s->has_warned_of_size || s->request->options->has_voxel_size)
        return;
    for (int axis = 0; axis < 2; axis++)
        s->has_warned_of_size |= fabs(size[axis] - s->voxel_size[axis]) > 1e-5 * size[axis];
    if (s->has_warned_of_size)
        VH_WARN(s->request->notes, "%s and %s differ in their voxel size; the first one counts",
                s->slices->path, part->slices->path);
}

static voxhom_status append(series *s, const char *path, const vh_stack *part, voxhom_error *error)
{
    if (part->spans_files)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s belongs to a set of OME files, unlike %s; give it alone", path,
                       s->slices->path);
    if (part->close)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s is a compressed volume, which cannot be joined with others; give it alone", path);
    if (part->count > 1 && s->is_folder)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is a stack of %" PRId64 " slices, not one slice of a series; give it "
                       "alone, or list the files to join them along z",
                       path, part->count);
    if (part->count > 1 && !s->has_warned_of_stacks) {
        VH_WARN(s->request->notes,
                "%s is a stack of %" PRId64 " slices, and is joined along z with the other files",
                path, part->count);
        s->has_warned_of_stacks = true;
    }
    compare_voxel_size(s, part);
    for (int64_t z = 0; z < part->count; z++) {
        s->slices = vh_arena_grow(s->request->arena, s->slices, s->count, sizeof *s->slices);
        if (!s->slices)
            return VH_SCAN_NO_MEMORY(error);
        s->slices[s->count] = part->slices[z];
        /* A data file's name lives no longer than its header's stack. */
        s->slices[s->count++].path =
            part->slices[z].path == path
                ? path
                : vh_arena_printf(s->request->arena, "%s", part->slices[z].path);
    }
    return VOXHOM_OK;
}

/* Only the first file's metadata and notes are kept: the others' would repeat them. */
static voxhom_status append_file(series *s, const char *path, voxhom_error *error)
{
    vh_arena scratch = {0};
    const vh_stack_request request = {s->request->options, true, &scratch, NULL};
    vh_stack part;
    voxhom_status status = vh_read_file(path, &request, &part, error);
    if (status == VOXHOM_OK)
        status = append(s, path, &part, error);
    vh_stack_close(&part);
    vh_arena_release(&scratch);
    return status;
}

static voxhom_status join(const char *const *paths, size_t count, bool is_folder,
                          const vh_stack_request *request, vh_stack *stack, voxhom_error *error)
{
    vh_stack_request first = *request;
    first.is_in_series = count > 1;
    voxhom_status status = vh_read_file(paths[0], &first, stack, error);
    if (status != VOXHOM_OK || count == 1)
        return status;
    if (stack->spans_files) {
        VH_NOTE(request->notes,
                "the OME metadata of %s, not the list of files, says which %" PRId64
                " slices are read",
                paths[0], stack->count);
        return VOXHOM_OK;
    }

    series s = {.request = request, .is_folder = is_folder};
    status = append(&s, paths[0], stack, error);
    for (size_t i = 1; i < count && status == VOXHOM_OK; i++)
        status = append_file(&s, paths[i], error);
    if (stack->described_slices > 1 && stack->described_slices != (int64_t)s.count)
        VH_WARN(request->notes, "there are %zu slices, but the %s of %s describes %" PRId64,
                s.count, stack->source, paths[0], stack->described_slices);
    stack->slices = s.slices;
    stack->count = (int64_t)s.count;
    return status;
}

/* Cut off before its signature, it would be left out, and the series be one slice short. */
static bool is_stump(const char *path)
{
    struct stat facts;
    const char *name = vh_base_name(path), *dot = strrchr(name, '.');
    return strpbrk(name, "0123456789") && (!dot || strspn(dot, ".0123456789") == strlen(dot)) &&
           stat(path, &facts) == 0 && S_ISREG(facts.st_mode) && facts.st_size < 132;
}

/* Leaves only such files in the list, and returns their format, if they outnumber the pictures. */
static const vh_format *find_placed(vh_path_list *list)
{
    const vh_format *placed = NULL;
    size_t count = 0, pictures = 0;
    for (size_t i = 0; i < list->count; i++) {
        const char *path = list->paths[i];
        const vh_format *format = *vh_base_name(path) == '.' ? NULL : vh_format_of_name(path);
        if (!format && *vh_base_name(path) != '.')
            format = vh_format_of_content(path);
        pictures += format && format->kind == VH_NUMBERED_SLICES;
        if (format ? format->kind == VH_PLACED_SLICES : is_stump(path)) {
            placed = format ? format : placed;
            memmove(list->paths + count + 1, list->paths + count, (i - count) * sizeof path);
            list->paths[count++] = path;
        }
    }
    if (!placed || count <= pictures)
        return NULL;
    list->count = count;
    return placed;
}

voxhom_status vh_read_series(vh_path_list list, const char *folder, const vh_stack_request *request,
                             vh_stack *stack, voxhom_error *error)
{
    const vh_format *placed = find_placed(&list);
    if (placed)
        return vh_read_placed(placed, list.paths, list.count, request, stack, error);
    voxhom_status status = vh_select_slices(&list, folder, request->notes, error);
    if (!status)
        status = join(list.paths, list.count, folder != NULL, request, stack, error);
    return status || list.count == 1 ? status : vh_apply_skyscan_log(stack, request, error);
}
