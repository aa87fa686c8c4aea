#include "io/scan.h"

#include "io/scan/colours.h"
#include "io/scan/description.h"
#include "io/scan/formats/raw.h"
#include "io/scan/series/join.h"
#include "io/scan/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

enum {
    FEW_COLOURS = 16
};

struct vh_scan {
    vh_scan_info info;
    vh_stack stack;
    vh_colour_table colours;
    vh_notes notes;
    vh_arena arena;
};

/* ---- Finding the slices ---- */

voxhom_status vh_scan_check_options(const vh_scan_options *options, voxhom_error *error)
{
    if (options->channel < VH_NOT_CHOSEN || options->time < VH_NOT_CHOSEN)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "%s cannot be negative; count from 0",
                       options->channel < VH_NOT_CHOSEN ? "--channel" : "--time");
    if (!options->raw)
        return VOXHOM_OK;
    if (options->channel > 0 || options->time > 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "%s does not go with --raw, which describes one grey volume; leave it out",
                       options->channel > 0 ? "--channel" : "--time");
    vh_raw_format format;
    return vh_raw_parse(options->raw, &format, error);
}

static voxhom_status find_raw_slices(vh_scan *scan, vh_path_list list,
                                     const vh_stack_request *request, voxhom_error *error)
{
    if (list.count > 1)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "--raw describes one file, but %zu are given; join them with cat",
                       list.count);
    vh_raw_format format;
    const voxhom_status status = vh_raw_parse(request->options->raw, &format, error);
    if (status != VOXHOM_OK)
        return status;
    return vh_raw_stack(list.paths[0], &format, request, &scan->stack, error);
}

static voxhom_status find_slices(vh_scan *scan, vh_path_list list, const vh_stack_request *request,
                                 voxhom_error *error)
{
    /* A mistyped name must not pass as a file that is left out, nor a folder. */
    struct stat facts;
    const char *folder = NULL;
    for (size_t i = 0; i < list.count; i++) {
        vh_input input;
        if (stat(list.paths[i], &facts) != 0)
            return vh_input_open(&input, list.paths[i], error);
        if (S_ISDIR(facts.st_mode) && list.count == 1)
            folder = list.paths[0];
    }
    if (!folder && list.count == 1)
        return vh_read_file(list.paths[0], request, &scan->stack, error);
    const voxhom_status status =
        folder ? vh_list_folder(folder, &scan->arena, &list, error) : VOXHOM_OK;
    return status ? status : vh_read_series(list, folder, request, &scan->stack, error);
}

static voxhom_status check_slices_alike(const vh_stack *stack, voxhom_error *error)
{
    /* The odd one is blamed, even where it comes first. */
    const vh_page *slices = stack->slices;
    const bool is_first_odd =
        stack->count > 2 && vh_layouts_match(&slices[1].layout, &slices[2].layout);
    const vh_page *model = &slices[is_first_odd];
    for (const vh_page *page = slices; page < slices + stack->count; page++) {
        if (vh_layouts_match(&page->layout, &model->layout))
            continue;
        const vh_layout_text odd = vh_layout_describe(&page->layout);
        const vh_layout_text usual = vh_layout_describe(&model->layout);
        if (page->path == model->path)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "page %" PRId64
                           " (counting from 0) of %s differs in size or type: it has "
                           "%s, but page %" PRId64 " has %s; save the stack without it",
                           page->number, page->path, odd.text, model->number, usual.text);
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s differs in size or type: it has %s, but %s has %s; replace it, or move "
                       "it away if it is not a slice",
                       page->path, odd.text, model->path, usual.text);
    }
    return VOXHOM_OK;
}

/* ---- The interface ---- */

static voxhom_status open_scan(vh_scan *scan, const char *const *paths, size_t path_count,
                               const vh_scan_options *options, voxhom_error *error)
{
    const vh_path_list list = {VH_NEW(&scan->arena, const char *, (int64_t)path_count), path_count};
    for (size_t i = 0; list.paths && i < path_count; i++)
        list.paths[i] = vh_arena_printf(&scan->arena, "%s", paths[i]);
    if (!list.paths || scan->arena.failed)
        return VH_SCAN_NO_MEMORY(error);

    const vh_stack *stack = &scan->stack;
    const vh_stack_request request = {options, false, &scan->arena, &scan->notes};
    voxhom_status status =
        (options->raw ? find_raw_slices : find_slices)(scan, list, &request, error);
    if (status == VOXHOM_OK)
        status = check_slices_alike(stack, error);
    if (status == VOXHOM_OK && stack->slices->layout.is_rgb && stack->sample == VH_NOT_CHOSEN)
        status = vh_survey_colours(stack, options->labels ? VOXHOM_MAX_PHASES : FEW_COLOURS,
                                   &scan->colours, &scan->notes, error);
    if (status == VOXHOM_OK)
        vh_describe_stack(stack, scan->colours.count > 0, options, &scan->notes, &scan->info);
    return scan->arena.failed ? VH_SCAN_NO_MEMORY(error) : status;
}

voxhom_status vh_scan_open(const char *const *paths, size_t path_count,
                           const vh_scan_options *options, vh_scan **scan, voxhom_error *error)
{
    *scan = NULL;
    if (path_count == 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "no scan is given; name a file or a folder of slices");
    voxhom_status status = vh_scan_check_options(options, error);
    if (status != VOXHOM_OK)
        return status;
    vh_scan *made = calloc(1, sizeof *made);
    if (!made)
        return VH_SCAN_NO_MEMORY(error);
    made->notes.arena = &made->arena;
    status = open_scan(made, paths, path_count, options, error);
    if (status == VOXHOM_OK)
        *scan = made;
    else
        vh_scan_close(made);
    return status;
}

void vh_scan_close(vh_scan *scan)
{
    if (!scan)
        return;
    vh_stack_close(&scan->stack);
    vh_arena_release(&scan->arena);
    free(scan);
}

const vh_scan_info *vh_scan_describe(const vh_scan *scan)
{
    return &scan->info;
}

voxhom_status vh_scan_read(const vh_scan *scan, int64_t z, int64_t first_row, int64_t rows,
                           void *values, voxhom_error *error)
{
    const int64_t *size = scan->info.size;
    if (z < 0 || z >= size[2] || first_row < 0 || rows < 1 || rows > size[1] - first_row)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the scan has no %" PRId64 " rows from row %" PRId64 " of slice %" PRId64,
                       rows, first_row, z);
    const vh_page *page = &scan->stack.slices[z];
    if (scan->info.is_labels)
        return vh_read_colour_labels(&scan->colours, page, first_row, rows, values, error);
    const int sample = scan->stack.sample == VH_NOT_CHOSEN ? 0 : scan->stack.sample;
    return vh_page_read(page, (vh_page_part){first_row, rows, sample, 1}, values, error);
}
