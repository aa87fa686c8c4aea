#include "io/scan/slice_names.h"

#include "io/scan/series.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_NAMED = 12,    /* of the files that are left out */
    LEAST_FOR_STEPS = 4 /* slices whose even steps show that none is missing */
};

typedef struct {
    const vh_numbered_name *names;
    size_t count;
} series;

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

static bool is_hidden(const char *path)
{
    return *base_name(path) == '.';
}

/* _pp and _spr are what Bruker's reconstruction calls its previews. */
static bool is_preview(series s)
{
    const char *name = base_name(s.names->series);
    const char *last = strrchr(name, '_');
    return strstr(name, "preview") || strstr(name, "thumb") ||
           (last && (strcmp(last, "_pp#") == 0 || strcmp(last, "_spr") == 0));
}

/* A user who lists files without a TIFF's extension means them all. */
static size_t find_candidates(const vh_path_list *list, bool is_typed, vh_numbered_name *names)
{
    bool any_extension = is_typed;
    for (size_t i = 0; i < list->count; i++)
        any_extension &= !vh_has_tiff_extension(list->paths[i]);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        if (!is_hidden(list->paths[i]) && (any_extension || vh_has_tiff_extension(list->paths[i])))
            names[count++] = (vh_numbered_name){.path = list->paths[i], .position = i};
    return count;
}

static voxhom_status refuse_no_slices(const vh_path_list *list, const char *folder,
                                      voxhom_error *error)
{
    if (!folder)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the files given, such as %s, are hidden ones; give the slices themselves",
                       list->paths[0]);
    if (list->count == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "the folder %s is empty; give the one with the slices", folder);
    return VH_FAIL(
        error, VOXHOM_BAD_DATA,
        "the folder %s holds no .tif or .tiff slices, but %s%s; give the folder that does, "
        "or save the slices as TIFF",
        folder, list->count > 1 ? "entries such as " : "", base_name(list->paths[list->count / 2]));
}

/* Previews lose to a series of the same length. */
static series longest_series(const vh_numbered_name *names, size_t count)
{
    series longest = {names, 0};
    for (series s = {names, 0}; s.names < names + count; s.names += s.count) {
        s.count = vh_series_length(s.names, (size_t)(names + count - s.names));
        if (s.count > longest.count || (s.count == longest.count && is_preview(longest)))
            longest = s;
    }
    return longest;
}

/* Beside a series, a single file is no rival, and previews never are. */
static voxhom_status check_rivals(const vh_numbered_name *names, size_t count, series chosen,
                                  voxhom_error *error)
{
    for (series s = {names, 0}; s.names < names + count; s.names += s.count) {
        s.count = vh_series_length(s.names, (size_t)(names + count - s.names));
        if (s.names == chosen.names || is_preview(s))
            continue;
        if (chosen.count == 1)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s and %s are not numbered as slices of one series; give the one stack "
                           "that you mean, or list the slices in their order",
                           chosen.names->path, s.names->path);
        if (s.count > 1 || is_preview(chosen))
            return VH_FAIL(
                error, VOXHOM_BAD_DATA,
                "there are two rival series of slices, %zu from %s on and %zu from %s on; "
                "list the files of one, with a * for their number, or move the others away",
                chosen.count, chosen.names->path, s.count, s.names->path);
    }
    return VOXHOM_OK;
}

static voxhom_status check_numbers(series s, vh_notes *notes, voxhom_error *error)
{
    uint64_t step = UINT64_MAX;
    for (size_t i = 1; i < s.count; i++) {
        const uint64_t gap = s.names[i].number - s.names[i - 1].number;
        if (gap == 0)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s and %s are both slice %" PRIu64 "; leave one of them out",
                           s.names[i - 1].path, s.names[i].path, s.names[i].number);
        step = gap < step ? gap : step;
    }
    if (s.count < LEAST_FOR_STEPS)
        step = 1;
    for (size_t i = 1; i < s.count; i++) {
        const vh_numbered_name *before = &s.names[i - 1], *after = &s.names[i];
        if (after->number - before->number != step)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "slice %" PRIu64 " is missing: %s is followed by %s; restore what lies "
                           "between, or list only the files on one side of the gap",
                           before->number + step, before->path, base_name(after->path));
    }
    if (step > 1)
        VH_WARN(notes,
                "the slices are numbered in steps of %" PRIu64 "; if those between were dropped, "
                "give the voxel size along z to match, with --voxel-size HX,HY,HZ",
                step);
    return VOXHOM_OK;
}

static void name_the_rest(const vh_path_list *list, const bool *is_slice, vh_notes *notes)
{
    const char *named = "";
    size_t count = 0;
    /* TIFF files first: they are the ones that could be slices. */
    for (int tiffs = 1; tiffs >= 0; tiffs--)
        for (size_t i = 0; i < list->count; i++) {
            const char *path = list->paths[i];
            const bool is_tiff = vh_has_tiff_extension(path) && !is_hidden(path);
            if (!is_slice[i] && is_tiff == tiffs && count++ < MOST_NAMED)
                named = vh_arena_printf(notes->arena, "%s%s%s", named, count > 1 ? ", " : "",
                                        base_name(path));
        }
    if (count > MOST_NAMED)
        named = vh_arena_printf(notes->arena, "%s and %zu more", named, count - MOST_NAMED);
    if (count)
        VH_NOTE(notes, "left out, as they are not slices of the series: %s", named);
}

/* Where the slices were saved in another format, a stray TIFF would pass for the scan. */
static void warn_of_other_images(const vh_path_list *list, size_t slices, vh_notes *notes)
{
    static const char *const extensions[] = {".bmp", ".png", ".jpg", ".jpeg", ".dcm"};
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        const char *dot = strrchr(list->paths[i], '.');
        for (size_t j = 0; dot && j < sizeof extensions / sizeof *extensions; j++)
            count += strcasecmp(dot, extensions[j]) == 0;
    }
    if (count > slices && count > MOST_NAMED)
        VH_WARN(notes,
                "%zu of the images are not TIFF files, and are not read; if they are the slices, "
                "save them as TIFF",
                count);
}

voxhom_status vh_select_slices(vh_path_list *list, const char *folder, vh_notes *notes,
                               voxhom_error *error)
{
    vh_numbered_name *names = VH_NEW(notes->arena, vh_numbered_name, (int64_t)list->count);
    bool *is_slice = VH_NEW(notes->arena, bool, (int64_t)list->count);
    if (!names || !is_slice)
        return VH_SCAN_NO_MEMORY(error);
    const size_t count = find_candidates(list, !folder, names);
    if (count == 0)
        return refuse_no_slices(list, folder, error);
    if (!vh_sort_into_series(names, count, notes->arena))
        return VH_SCAN_NO_MEMORY(error);

    series chosen = longest_series(names, count);
    voxhom_status status = check_rivals(names, count, chosen, error);
    if (status != VOXHOM_OK && chosen.count == 1 && !folder) {
        chosen = (series){names, find_candidates(list, true, names)};
        VH_WARN(notes,
                "the files are not numbered as one series, so they are taken in the order given");
        status = VOXHOM_OK;
    } else if (status == VOXHOM_OK) {
        status = check_numbers(chosen, notes, error);
    }
    if (status != VOXHOM_OK)
        return status;

    for (size_t i = 0; i < chosen.count; i++)
        is_slice[chosen.names[i].position] = true;
    name_the_rest(list, is_slice, notes);
    warn_of_other_images(list, chosen.count, notes);
    for (size_t i = 0; i < chosen.count; i++)
        list->paths[i] = chosen.names[i].path;
    list->count = chosen.count;
    return VOXHOM_OK;
}
