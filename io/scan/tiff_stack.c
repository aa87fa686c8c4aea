#include "io/scan/hyperstack.h"
#include "io/scan/stack.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const vh_stack_request *request;
    vh_tiff_index index;
    vh_page *images; /* the pages that are not previews */
    int64_t image_count;
    bool is_one_block;
} tiff_file;

static voxhom_status leave_out_previews(tiff_file *file, voxhom_error *error)
{
    const vh_tiff_index *index = &file->index;
    file->images = VH_NEW(file->request->arena, vh_page, (int64_t)index->page_count);
    if (!file->images)
        return VH_SCAN_NO_MEMORY(error);
    for (size_t i = 0; i < index->page_count; i++)
        if (!index->pages[i].traits.is_preview)
            file->images[file->image_count++] = index->pages[i];
    const int64_t previews = (int64_t)index->page_count - file->image_count;
    if (previews)
        VH_NOTE(file->request->notes, "left out of %s: %" PRId64 " %s", index->path, previews,
                previews == 1 ? "thumbnail or mask" : "thumbnails or masks");
    return VOXHOM_OK;
}

/* ---- Images in the order of the pages ---- */

static void take_pages_as_slices(const tiff_file *file, vh_metadata *metadata)
{
    metadata->extent[VH_AXIS_Z] = file->image_count;
    metadata->extent[VH_AXIS_CHANNEL] = metadata->extent[VH_AXIS_TIME] = 1;
    metadata->run_count = 0;
}

/* Makes the metadata count the images that the file has, or fails. */
static voxhom_status reconcile(tiff_file *file, vh_metadata *metadata, voxhom_error *error)
{
    const vh_page *first = &file->images[0];
    const int64_t promised = vh_metadata_images(metadata);
    const bool is_one_axis = promised == metadata->extent[0] || promised == metadata->extent[1] ||
                             promised == metadata->extent[2];
    int64_t held = file->image_count;
    if (held == 1 && promised > 1 && metadata->may_be_one_block && first->is_plain) {
        file->is_one_block = true;
        held = (int64_t)((file->index.size - first->offset) / vh_page_bytes(first));
    }
    if (held == promised || (held > promised && file->is_one_block))
        return VOXHOM_OK;
    /* A slice that was split off a stack often keeps the whole stack's description. */
    const bool is_split_off = file->request->is_in_series && file->image_count == 1 && is_one_axis;
    if (is_split_off || (held > promised && is_one_axis)) {
        if (!is_split_off && promised > 1)
            VH_WARN(file->request->notes,
                    "%s has %" PRId64 " pages, though its %s metadata describes only %" PRId64
                    "; all are taken as slices",
                    first->path, held, metadata->writer, promised);
        file->is_one_block = false;
        take_pages_as_slices(file, metadata);
        return VOXHOM_OK;
    }
    if (held < promised)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s is truncated: its %s metadata describes %" PRId64 " pages, but page %" PRId64
            " (counting from 0) and those after it are missing or incomplete; " VH_COPY_AGAIN,
            first->path, metadata->writer, promised, held);
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "%s has %" PRId64 " pages, but the slices, channels and time points in its %s "
                   "metadata make %" PRId64 "; export the one volume that you need",
                   first->path, held, metadata->writer, promised);
}

static void take_in_order(const tiff_file *file, vh_volume_choice choice, vh_page *slices)
{
    for (int64_t z = 0; z < choice.count; z++) {
        const int64_t image = choice.first + z * choice.step;
        slices[z] = file->is_one_block ? vh_page_after(file->images, image) : file->images[image];
    }
}

/* ---- Images where OME's TiffData says they are ---- */

/* Makes `index` that of the file which holds the run, unless it is already. */
static voxhom_status find_run_file(const tiff_file *file, const vh_page_run *run,
                                   vh_tiff_index *index, voxhom_error *error)
{
    if (!run->file) {
        *index = file->index;
        return VOXHOM_OK;
    }
    const char *own = file->index.path, *slash = strrchr(own, '/');
    const int folder_length = slash && *run->file != '/' ? (int)(slash + 1 - own) : 0;
    const char *path =
        vh_arena_printf(file->request->arena, "%.*s%s", folder_length, own, run->file);
    if (strcmp(path, index->path) == 0)
        return VOXHOM_OK;
    voxhom_error cause;
    const voxhom_status status = vh_tiff_index_file(path, file->request->arena, index, &cause);
    if (status != VOXHOM_OK)
        return VH_FAIL(error, status, "%s is one of several OME files: %s", own, cause.message);
    return VOXHOM_OK;
}

static voxhom_status take_run(const tiff_file *file, const vh_metadata *metadata,
                              const vh_page_run *run, vh_volume_choice choice, vh_tiff_index *index,
                              vh_page *slices, voxhom_error *error)
{
    for (int axis = 0; axis < VH_AXES; axis++)
        if (run->first[axis] >= metadata->extent[axis])
            return VOXHOM_OK;
    const int64_t start = vh_image_number(metadata, run->first);
    int64_t z = start > choice.first ? (start - choice.first + choice.step - 1) / choice.step : 0;
    for (; z < choice.count; z++) {
        const int64_t steps = choice.first + z * choice.step - start;
        if (run->count >= 0 && steps >= run->count)
            break;
        const voxhom_status status = find_run_file(file, run, index, error);
        if (status != VOXHOM_OK)
            return status;
        const int64_t page = run->page + steps;
        const bool is_there =
            page < (int64_t)index->page_count && !index->pages[page].traits.is_preview;
        if (is_there)
            slices[z] = index->pages[page];
        else if (run->count < 0)
            break;
        else
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s is truncated: its OME metadata puts slice %" PRId64
                           " in page %" PRId64
                           " (counting from 0), which is missing; " VH_COPY_AGAIN,
                           index->path, z, page);
    }
    return VOXHOM_OK;
}

static voxhom_status take_runs(const tiff_file *file, const vh_metadata *metadata,
                               vh_volume_choice choice, vh_page *slices, voxhom_error *error)
{
    vh_tiff_index index = file->index;
    voxhom_status status = VOXHOM_OK;
    for (size_t i = 0; i < metadata->run_count && status == VOXHOM_OK; i++)
        status = take_run(file, metadata, &metadata->runs[i], choice, &index, slices, error);
    for (int64_t z = 0; z < choice.count && status == VOXHOM_OK; z++)
        if (!slices[z].path)
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s is incomplete: its OME metadata describes %" PRId64
                           " slices, but there is no page for slice %" PRId64
                           " (counting from 0); " VH_COPY_AGAIN,
                           file->index.path, choice.count, z);
    return status;
}

/* ---- Both ---- */

static voxhom_status read_metadata(tiff_file *file, vh_metadata *metadata, voxhom_error *error)
{
    const vh_stack_request *request = file->request;
    const vh_metadata_source source = {file->index.path,  &file->index.tags, &file->images->layout,
                                       file->image_count, request->arena,    request->notes};
    const voxhom_status status = vh_metadata_parse(&source, metadata, error);
    if (status != VOXHOM_OK)
        return status;
    const bool is_split_off = request->is_in_series && file->image_count == 1;
    if (is_split_off && !metadata->spans_files)
        metadata->run_count = 0;
    return metadata->run_count ? VOXHOM_OK : reconcile(file, metadata, error);
}

voxhom_status vh_tiff_stack(const char *path, const vh_stack_request *request, vh_stack *stack,
                            voxhom_error *error)
{
    *stack = (vh_stack){0};
    tiff_file file = {.request = request};
    vh_volume_choice choice;
    voxhom_status status = vh_tiff_index_file(path, request->arena, &file.index, error);
    if (status == VOXHOM_OK)
        status = leave_out_previews(&file, error);
    if (status == VOXHOM_OK)
        status = read_metadata(&file, &stack->metadata, error);
    if (status == VOXHOM_OK)
        status = vh_choose_volume(&stack->metadata, file.images, request, &choice, error);
    if (status != VOXHOM_OK)
        return status;

    stack->tags = file.index.tags;
    stack->sample = choice.sample;
    stack->count = choice.count;
    stack->slices = VH_NEW(request->arena, vh_page, choice.count);
    if (!stack->slices)
        return VH_SCAN_NO_MEMORY(error);
    if (stack->metadata.run_count)
        return take_runs(&file, &stack->metadata, choice, stack->slices, error);
    take_in_order(&file, choice, stack->slices);
    return VOXHOM_OK;
}
