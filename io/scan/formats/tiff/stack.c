#include "io/scan/formats/readers.h"
#include "io/scan/formats/tiff/dialects.h"
#include "io/scan/formats/tiff/directory.h"
#include "io/scan/formats/tiff/hyperstack.h"
#include "io/scan/formats/tiff/ome_runs.h"
#include "io/scan/voxel_size.h"

#include <inttypes.h>
#include <string.h>

enum {
    LARGE_PAGE = 1 << 16 /* bytes: more than ordinary tags take */
};

typedef struct {
    const vh_stack_request *request;
    vh_tiff_index index;
    vh_page *images; /* the pages that are not previews */
    int64_t image_count;
    bool is_one_block;
    int64_t described_slices;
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

static void take_pages_as_slices(const tiff_file *file, vh_metadata *metadata)
{
    metadata->extent[VH_AXIS_Z] = file->image_count;
    metadata->extent[VH_AXIS_CHANNEL] = metadata->extent[VH_AXIS_TIME] = 1;
}

/* Makes the metadata count the images that the file has, or fails. */
static voxhom_status reconcile(tiff_file *file, vh_metadata *metadata, voxhom_error *error)
{
    const vh_page *first = &file->images[0];
    const int64_t promised = vh_metadata_images(metadata);
    const bool is_one_axis = promised == metadata->extent[0] || promised == metadata->extent[1] ||
                             promised == metadata->extent[2];
    int64_t held = file->image_count;
    if (held == 1 && promised > 1 && metadata->may_be_one_block && !first->decode) {
        file->is_one_block = true;
        held = (int64_t)((file->index.size - first->offset) / vh_page_bytes(first));
    }
    if (held == promised || (held > promised && (file->is_one_block || metadata->has_other_stacks)))
        return VOXHOM_OK;
    /* A slice that was split off a stack often keeps the whole stack's description. */
    const bool is_split_off =
        file->request->is_in_series && held == 1 && is_one_axis && !metadata->has_true_channels;
    if (is_split_off || (held > promised && is_one_axis)) {
        if (!is_split_off && promised > 1)
            VH_WARN(file->request->notes,
                    "%s has %" PRId64 " pages, though its %s metadata describes only %" PRId64
                    "; all are taken as slices",
                    first->path, held, metadata->writer, promised);
        file->described_slices = is_split_off ? promised : 0;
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

/* Slices keep their OME metadata when they are joined into a stack, renamed or picked out. */
static bool are_runs_out_of_date(const tiff_file *file, const vh_metadata *metadata)
{
    const int64_t promised = vh_metadata_images(metadata);
    if (file->request->is_in_series && file->image_count == 1)
        return !metadata->spans_files || promised == metadata->extent[VH_AXIS_Z];
    return file->image_count > promised && !metadata->has_other_stacks;
}

/* A broken link, or a maker's own way of storing a stack, leaves pages that no directory names. */
static void warn_of_lost_pages(const tiff_file *file)
{
    const vh_page *first = file->images;
    const uint64_t bytes = vh_page_bytes(first), behind = file->index.size - first->offset;
    if (file->index.page_count == 1 && !file->is_one_block && !first->decode &&
        bytes >= LARGE_PAGE && behind / bytes > 1)
        VH_WARN(file->request->notes,
                "%s lists one page, but has room for %" PRIu64
                "; if it is a stack, read it with --raw and the offset %" PRIu64,
                first->path, behind / bytes, first->offset);
    if (file->image_count > 1 && file->index.tags.page_total > (int64_t)file->index.page_count)
        VH_WARN(file->request->notes,
                "%s has %zu pages, but numbers them as of %" PRId64 "; it may be incomplete",
                first->path, file->index.page_count, file->index.tags.page_total);
}

static voxhom_status read_metadata(tiff_file *file, vh_metadata *metadata, voxhom_error *error)
{
    const vh_stack_request *request = file->request;
    const vh_metadata_source source = {file->index.path,  &file->index.tags, &file->images->layout,
                                       file->image_count, request->arena,    request->notes};
    const voxhom_status status = vh_metadata_parse(&source, metadata, error);
    if (status != VOXHOM_OK)
        return status;
    if (are_runs_out_of_date(file, metadata)) {
        metadata->run_count = 0;
        metadata->spans_files = false;
    }
    return metadata->run_count ? VOXHOM_OK : reconcile(file, metadata, error);
}

/* Scanners may put the true pixel size in the plain tags, but so many programs put anything. */
static void mention_resolution(const vh_tiff_tags *tags, vh_notes *notes)
{
    const double unit = tags->unit_micrometres;
    if (unit == 0 || !(tags->resolution[0] > 1))
        return;
    const double pixel = unit / tags->resolution[0];
    if (!vh_printer_resolution(pixel, unit))
        VH_NOTE(notes,
                "the TIFF resolution tag is not taken as a voxel size; if it is one, give "
                "--voxel-size %.6gum",
                pixel);
}

static void describe(const tiff_file *file, const vh_metadata *metadata, vh_stack *stack)
{
    const vh_stack_request *request = file->request;
    const char *writer = metadata->writer ? metadata->writer : "TIFF";
    const uint16_t scheme = file->images->traits.compression;
    stack->format = vh_arena_printf(request->arena, "%s, %s",
                                    strcmp(writer, "OME") == 0      ? "OME-TIFF"
                                    : strcmp(writer, "ImageJ") == 0 ? "ImageJ TIFF"
                                                                    : "TIFF",
                                    scheme == COMPRESSION_NONE ? "uncompressed"
                                                               : vh_tiff_compression_name(scheme));
    stack->source = vh_arena_printf(request->arena, "%s metadata", writer);
    memcpy(stack->edge, metadata->edge, sizeof stack->edge);
    stack->rows = metadata->rows;
    stack->is_rescaled = metadata->is_calibrated;
    stack->spans_files = metadata->spans_files;
    stack->described_slices = file->described_slices;
    if (metadata->edge[0].value == 0 && !request->options->has_voxel_size)
        mention_resolution(&file->index.tags, request->notes);
}

voxhom_status vh_read_tiff(const char *path, const vh_stack_request *request, vh_stack *stack,
                           voxhom_error *error)
{
    vh_metadata metadata;
    tiff_file file = {.request = request};
    vh_volume_choice choice;
    voxhom_status status = vh_tiff_index_file(path, request->arena, &file.index, error);
    if (status == VOXHOM_OK)
        status = leave_out_previews(&file, error);
    if (status == VOXHOM_OK)
        status = read_metadata(&file, &metadata, error);
    if (status == VOXHOM_OK)
        status = vh_choose_volume(&metadata, file.images, request, &choice, error);
    if (status != VOXHOM_OK)
        return status;

    warn_of_lost_pages(&file);
    describe(&file, &metadata, stack);
    stack->sample = choice.sample;
    stack->count = choice.count;
    stack->slices = VH_NEW(request->arena, vh_page, choice.count);
    if (!stack->slices)
        return VH_SCAN_NO_MEMORY(error);
    if (metadata.run_count)
        return vh_follow_runs(&file.index, &metadata, choice, request->arena, stack->slices, error);
    take_in_order(&file, choice, stack->slices);
    return VOXHOM_OK;
}
