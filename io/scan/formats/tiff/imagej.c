/* ImageJ's description is a Java properties text: "ImageJ=1.54f\nimages=40\nunit=\\u00B5m\n". Its
 * images run through the channels, then the slices, then the frames. */
#include "io/scan/formats/tiff/metadata.h"
#include "libcore/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Copies a value as UTF-8, into twice its length. ImageJ escapes what is not ASCII, but older
 * releases and other writers put Latin-1 or UTF-8. */
static void decode(const char *value, size_t length, char *text)
{
    for (size_t i = 0; i < length; i++) {
        unsigned code = (unsigned char)value[i];
        const bool is_escape = length - i >= 6 && strncmp(value + i, "\\u", 2) == 0 &&
                               strspn(value + i + 2, "0123456789abcdefABCDEF") >= 4;
        const bool is_utf8 = code >= 0xC2 && code <= 0xDF && (value[i + 1] & 0xC0) == 0x80;
        if (is_escape) {
            char digits[5] = {0};
            code = (unsigned)strtoul(memcpy(digits, value + i + 2, 4), NULL, 16);
            i += 5;
        } else if (is_utf8) {
            code = (code & 0x1F) << 6 | ((unsigned)value[++i] & 0x3F);
        }
        if (code == 0x212B) /* the angstrom sign, for which the letter serves */
            code = 0xC5;
        if (code >= 0x80 && code < 0x800) {
            *text++ = (char)(0xC0 | code >> 6);
            code = 0x80 | (code & 0x3F);
        }
        *text++ = (char)(code < 0x800 ? code : '?');
    }
}

/* The value of the last line with this key, or NULL. */
static const char *find(const vh_metadata_source *source, const char *key)
{
    const char *value = NULL;
    for (const char *line = source->tags->description; *line; line += strcspn(line, "\r\n")) {
        line += strspn(line, " \t\r\n");
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        const char *sign = line + strlen(key) + strspn(line + strlen(key), " \t");
        if (*sign == '=')
            value = sign + 1 + strspn(sign + 1, " \t");
    }
    if (!value)
        return NULL;
    size_t length = strcspn(value, "\r\n");
    while (length > 0 && (value[length - 1] == ' ' || value[length - 1] == '\t'))
        length--;
    char *text = VH_NEW(source->arena, char, 2 * (int64_t)length + 1);
    if (text)
        decode(value, length, text);
    return text;
}

/* 0 where the key is missing or of no use. */
static int64_t find_count(const vh_metadata_source *source, const char *key)
{
    const char *text = find(source, key);
    const int64_t count = text ? vh_metadata_count(text) : 0;
    if (count < 0)
        VH_WARN(source->notes, "'%s' in the ImageJ metadata of %s is not a count, and is ignored",
                key, source->path);
    return count < 0 ? 0 : count;
}

static void read_extents(const vh_metadata_source *source, vh_metadata *metadata)
{
    static const char *const keys[VH_AXES] = {"slices", "channels", "frames"};
    int64_t *extent = metadata->extent;
    double product = 1;
    for (int axis = 0; axis < VH_AXES; axis++) {
        const int64_t count = find_count(source, keys[axis]);
        extent[axis] = count ? count : 1;
        product *= (double)extent[axis];
    }
    const int64_t images = find_count(source, "images");
    const int samples = source->layout->samples;
    metadata->may_be_one_block = images > 1;
    /* Bio-Formats counts red, green and blue as channels, though they share a page. */
    if (samples > 1 && extent[VH_AXIS_CHANNEL] == samples &&
        product == (double)source->pages * samples) {
        extent[VH_AXIS_CHANNEL] = 1;
    } else if (images && product != (double)images) {
        if (product > 1)
            VH_WARN(source->notes,
                    "the channels, slices and frames in the ImageJ metadata of %s do not make its "
                    "%" PRId64 " images; all are taken as slices, as ImageJ would",
                    source->path, images);
        extent[VH_AXIS_Z] = images;
        extent[VH_AXIS_CHANNEL] = extent[VH_AXIS_TIME] = 1;
    }
}

static void read_edges(const vh_metadata_source *source, vh_metadata *metadata)
{
    const char *unit = find(source, "unit"), *spacing = find(source, "spacing");
    if (!unit)
        return;
    const char *units[3] = {unit, find(source, "yunit"), find(source, "zunit")};
    vh_stated_length *edge = metadata->edge;
    for (int axis = 0; axis < 3; axis++)
        edge[axis].unit = units[axis] ? units[axis] : unit;
    /* ImageJ leaves out a spacing of 1. tifffile, which signs as version 1.11a, leaves out one that
     * it was not told; and inches come from a printer's resolution. */
    const char *version = find(source, "ImageJ");
    const bool is_one =
        units[2] || (version && strcmp(version, "1.11a") != 0 && metadata->extent[VH_AXIS_Z] > 1 &&
                     strncmp(unit, "in", 2) != 0);
    const double resolution = source->tags->resolution[0];
    if (!spacing && is_one && !units[2] && (resolution > 5 || (resolution > 0 && resolution < 0.2)))
        VH_WARN(source->notes,
                "%s has no slice spacing, by which ImageJ means 1, far from the pixel size; if "
                "that was never set, give --voxel-size",
                source->path);
    edge[2].value = spacing ? fabs(vh_metadata_number(spacing)) : is_one;

    /* In this one case, ImageJ takes the resolution in the unit that the tags give it. */
    const bool is_per_cm = source->tags->unit_micrometres == 10000 && strcmp(unit, "um") == 0;
    for (int axis = 0; axis < 2; axis++) {
        edge[axis].value = vh_edge_from_resolution(source->tags->resolution[axis], edge[2].value);
        if (is_per_cm)
            edge[axis].unit = "cm";
    }
}

/* Lists in the order of `axes`. The resolution tags are per centimetre, whatever the unit. */
static bool read_scales(const vh_metadata_source *source, vh_metadata *metadata)
{
    const char *axes = find(source, "axes"), *scales = find(source, "scales"),
               *units = find(source, "units");
    if (!axes || !scales || !units)
        return false;
    vh_span lists[3] = {vh_span_of(axes), vh_span_of(scales), vh_span_of(units)}, name, scale, unit;
    while (vh_span_split(&lists[0], ',', &name) && vh_span_split(&lists[1], ',', &scale) &&
           vh_span_split(&lists[2], ',', &unit))
        for (int axis = 0; axis < 3; axis++)
            if (vh_span_is(name, (char[]){"xyz"[axis], 0}) && !vh_span_is(unit, "null") &&
                !vh_parse_number(scale, &metadata->edge[axis].value, NULL))
                metadata->edge[axis].unit =
                    vh_arena_printf(source->arena, "%.*s", (int)unit.length, unit.start);
    return true;
}

void vh_parse_imagej(const vh_metadata_source *source, vh_metadata *metadata)
{
    /* SCIFIO, the writer of ImageJ2, uses the same keys under its own name. */
    const char *description = source->tags->description;
    if (strncmp(description, "ImageJ", 6) != 0 && strncmp(description, "SCIFIO=", 7) != 0)
        return;
    metadata->writer = "ImageJ";
    read_extents(source, metadata);
    if (*description != 'S' || !read_scales(source, metadata))
        read_edges(source, metadata);
    const char *mode = find(source, "mode");
    metadata->has_true_channels = mode && strncmp(mode, "gray", 4) != 0;
    metadata->is_calibrated = find(source, "c1") != NULL;
}
