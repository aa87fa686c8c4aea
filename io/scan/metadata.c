#include "io/scan/metadata.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

double vh_metadata_number(const char *text)
{
    char *end = NULL;
    const double number = strtod(text, &end);
    return end != text && end[strspn(end, " \t\r\n")] == '\0' && isfinite(number) ? number : NAN;
}

int64_t vh_metadata_count(const char *text)
{
    const double number = vh_metadata_number(text);
    return number >= 0 && number == floor(number) ? (int64_t)fmin(number, 0x1p53) : -1;
}

int64_t vh_metadata_images(const vh_metadata *metadata)
{
    return metadata->extent[0] * metadata->extent[1] * metadata->extent[2];
}

voxhom_status vh_metadata_parse(const vh_metadata_source *source, vh_metadata *metadata,
                                voxhom_error *error)
{
    static void (*const parsers[])(const vh_metadata_source *, vh_metadata *) = {
        vh_parse_imagej, vh_parse_tifffile, vh_parse_ome};
    *metadata =
        (vh_metadata){.extent = {1, 1, 1}, .order = {VH_AXIS_CHANNEL, VH_AXIS_Z, VH_AXIS_TIME}};
    for (size_t i = 0; i < sizeof parsers / sizeof *parsers && !metadata->writer; i++)
        parsers[i](source, metadata);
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
