#include "io/scan/series/slice_names.h"

#include "io/scan/series/numbering.h"
#include "io/scan/stored/companions.h"
#include "io/scan/table.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_NAMED = 12,    /* of the files that are left out */
    LEAST_FOR_STEPS = 4 /* slices whose even steps show that none is missing */
};

typedef struct {
    const vh_numbered_name *names;
    size_t count;
} series;

static bool is_hidden(const char *path)
{
    return *vh_base_name(path) == '.';
}

/* _pp and _spr are what Bruker's reconstruction calls its previews. */
static bool is_preview(series s)
{
    const char *name = vh_base_name(s.names->series);
    const char *last = strrchr(name, '_');
    return strstr(name, "preview") || strstr(name, "thumb") ||
           (last && (strcmp(last, "_pp#") == 0 || strcmp(last, "_spr") == 0));
}

static bool is_of(const char *path, const vh_format *format)
{
    return !is_hidden(path) && (!format || vh_format_of_name(path) == format);
}

static size_t count_of(const vh_path_list *list, const vh_format *format)
{
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += is_of(list->paths[i], format);
    return count;
}

/* That of the most files, or NULL. Slices are often exported a second time, for viewing: so TIFF,
 * the first, yields only to far more files. */
static const vh_format *choose_format(const vh_path_list *list)
{
    const vh_format *chosen = NULL;
    size_t most = 0;
    for (const vh_format *format = vh_formats; format->name; format++) {
        const size_t count = format->kind == VH_NUMBERED_SLICES ? count_of(list, format) : 0;
        if (count > most) {
            chosen = format;
            most = format == vh_formats && count > 1 ? 3 * count : count + (count == 1);
        }
    }
    return chosen;
}

/* All files for a NULL format: a user who lists none of pictures means them all. */
static size_t find_candidates(const vh_path_list *list, const vh_format *format,
                              vh_numbered_name *names)
{
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        if (is_of(list->paths[i], format))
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
    for (size_t i = 0; i < list->count; i++)
        if (!is_hidden(list->paths[i]) && vh_format_of_name(list->paths[i]))
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "the folder %s holds no slices, but a whole volume; give that, as %s",
                           folder, list->paths[i]);
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "the folder %s holds no TIFF, PNG, BMP, JPEG or DICOM slices, but %s%s; give "
                   "the folder that does",
                   folder, list->count > 1 ? "entries such as " : "",
                   vh_base_name(list->paths[list->count / 2]));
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
                           before->number + step, before->path, vh_base_name(after->path));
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
    /* Images first: they are the ones that could be slices. */
    for (int images = 1; images >= 0; images--)
        for (size_t i = 0; i < list->count; i++) {
            const char *path = list->paths[i];
            const bool is_image = vh_format_of_name(path) && !is_hidden(path);
            if (!is_slice[i] && is_image == images && count++ < MOST_NAMED)
                named = vh_arena_printf(notes->arena, "%s%s%s", named, count > 1 ? ", " : "",
                                        vh_base_name(path));
        }
    if (count > MOST_NAMED)
        named = vh_arena_printf(notes->arena, "%s and %zu more", named, count - MOST_NAMED);
    if (count)
        VH_NOTE(notes, "left out, as they are not slices of the series: %s", named);
}

/* The images that were chosen may be the projections or the previews of another scan beside
 * them. */
static void warn_of_other_scans(const vh_path_list *list, const vh_format *chosen, size_t slices,
                                vh_notes *notes)
{
    for (const vh_format *format = vh_formats; chosen && format->name; format++) {
        const size_t count = format == chosen ? 0 : count_of(list, format);
        if (count > slices || (count > MOST_NAMED && format == vh_formats))
            VH_WARN(notes,
                    "%zu of the images are %s files, and are not read; if they are the slices, "
                    "list them",
                    count, format->name);
    }
    for (size_t i = 0; i < list->count; i++)
        if (vh_has_extension(list->paths[i], ".xtekct|.pca")) {
            VH_WARN(notes,
                    "%s belongs to X-ray projections; if the images beside it are those, give the "
                    "reconstructed volume instead",
                    list->paths[i]);
            return;
        }
}

voxhom_status vh_select_slices(vh_path_list *list, const char *folder, vh_notes *notes,
                               voxhom_error *error)
{
    vh_numbered_name *names = VH_NEW(notes->arena, vh_numbered_name, (int64_t)list->count);
    bool *is_slice = VH_NEW(notes->arena, bool, (int64_t)list->count);
    if (!names || !is_slice)
        return VH_SCAN_NO_MEMORY(error);
    const vh_format *format = choose_format(list);
    const size_t count = format || !folder ? find_candidates(list, format, names) : 0;
    if (count == 0)
        return refuse_no_slices(list, folder, error);
    if (!vh_sort_into_series(names, count, notes->arena))
        return VH_SCAN_NO_MEMORY(error);

    series chosen = longest_series(names, count);
    voxhom_status status = check_rivals(names, count, chosen, error);
    if (status != VOXHOM_OK && chosen.count == 1 && !folder) {
        chosen = (series){names, find_candidates(list, format, names)};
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
    warn_of_other_scans(list, format, chosen.count, notes);
    for (size_t i = 0; i < chosen.count; i++)
        list->paths[i] = chosen.names[i].path;
    list->count = chosen.count;
    return VOXHOM_OK;
}
