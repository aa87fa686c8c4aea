#include "io/scan/formats/tiff/dialects.h"
#include "io/scan/stored/header.h"

#include <inttypes.h>
#include <string.h>

/* The box runs from the centre of the first voxel to that of the last. */
static void parse_avizo(const vh_metadata_source *source, vh_metadata *metadata)
{
    const char *text = strstr(source->tags->description, "BoundingBox ");
    double box[6];
    if (!text || metadata->edge[0].value != 0 || vh_header_numbers(text + 12, box, 6) != 6)
        return;
    const int64_t size[3] = {source->layout->width, source->layout->height, source->pages};
    for (size_t axis = 0; axis < 3; axis++)
        metadata->edge[axis] = (vh_stated_length){
            size[axis] > 1 ? (box[2 * axis + 1] - box[2 * axis]) / (double)(size[axis] - 1) : 0,
            NULL};
    metadata->writer = "Avizo";
}

/* A program that crops or scales the image may keep the tag, which is then out of date. */
static void parse_fei(const vh_metadata_source *source, vh_metadata *metadata)
{
    const vh_header header = {source->path, source->tags->fei, 0, source->arena};
    if (!header.text ||
        vh_header_count(&header, "Image", "ResolutionX", '=', 0) != source->layout->width)
        return;
    const int64_t rows = vh_header_count(&header, "Image", "ResolutionY", '=', 0);
    if (rows > 0 && rows < source->layout->height) {
        metadata->rows = rows;
        VH_NOTE(source->notes,
                "the last %" PRId64 " rows are the microscope's data bar, and are left out",
                source->layout->height - rows);
    }
    for (int axis = 0; axis < 2; axis++)
        if (vh_header_numbers(
                vh_header_value(&header, "Scan", axis ? "PixelHeight" : "PixelWidth", '='),
                &metadata->edge[axis].value, 1)) {
            metadata->edge[axis].unit = "m";
            metadata->writer = "FEI";
        }
}

voxhom_status vh_metadata_parse(const vh_metadata_source *source, vh_metadata *metadata,
                                voxhom_error *error)
{
    static vh_description_parser *const parsers[] = {vh_parse_imagej, vh_parse_tifffile,
                                                     vh_parse_ome};
    *metadata =
        (vh_metadata){.extent = {1, 1, 1}, .order = {VH_AXIS_CHANNEL, VH_AXIS_Z, VH_AXIS_TIME}};
    for (size_t i = 0; i < sizeof parsers / sizeof *parsers && !metadata->writer; i++)
        parsers[i](source, metadata);
    /* Given a description of the user's, tifffile puts its own in a second tag. */
    vh_tiff_tags tags = *source->tags;
    vh_metadata_source second = *source;
    second.tags = &tags;
    tags.description = tags.second_description;
    if (tags.description && (!metadata->writer || vh_metadata_images(metadata) == 1))
        vh_parse_tifffile(&second, metadata);
    parse_avizo(source, metadata);
    parse_fei(source, metadata);
    if (source->arena->failed)
        return VH_SCAN_NO_MEMORY(error);

    const int64_t *extent = metadata->extent;
    const double images = (double)extent[0] * (double)extent[1] * (double)extent[2];
    if (images > (double)VH_MAX_PAGES)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s claims an absurd size in its %s metadata, %.15g images, where %" PRId64
                       " are the most that can be read; its header is corrupt: " VH_COPY_AGAIN,
                       source->path, metadata->writer, images, VH_MAX_PAGES);
    return VOXHOM_OK;
}
