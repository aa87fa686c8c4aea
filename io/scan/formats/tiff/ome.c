/* OME-TIFF's description is XML, of which the first image's Pixels element is read:
 * <OME UUID=..><Image><Pixels SizeZ=.. ..><Channel ../><TiffData ..><UUID FileName=..>.. */
#include "io/scan/formats/tiff/metadata.h"

#include <expat.h>
#include <string.h>

typedef struct {
    const vh_metadata_source *source;
    vh_metadata found;
    vh_page_run *runs;
    int64_t width, height;
    const char *own_uuid;
    const char *fault;
    int depth, images;
    bool is_ome, is_in_pixels, is_in_uuid;
    char uuid[64];
    size_t uuid_length;
} reader;

static bool is_named(const char *element, const char *name)
{
    const char *colon = strrchr(element, ':');
    return strcmp(colon ? colon + 1 : element, name) == 0;
}

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return NULL;
}

static const char *keep(reader *r, const char *text)
{
    return text ? vh_arena_printf(r->source->arena, "%s", text) : NULL;
}

static int64_t count_attribute(reader *r, const char **attributes, const char *name, int64_t least,
                               int64_t otherwise)
{
    const char *text = attribute(attributes, name);
    const int64_t count = text ? vh_metadata_count(text) : otherwise;
    if (text && count < least) {
        r->fault = "a size or an index is not a count";
        return otherwise;
    }
    return count;
}

static void read_order(reader *r, const char *order)
{
    if (!order)
        return;
    if (strlen(order) != 5 || strncmp(order, "XY", 2) != 0 || !strchr(order, 'Z') ||
        !strchr(order, 'C') || !strchr(order, 'T')) {
        r->fault = "DimensionOrder is not XY followed by Z, C and T in some order";
        return;
    }
    for (int axis = 0; axis < VH_AXES; axis++)
        r->found.order[strchr(order, "ZCT"[axis]) - order - 2] = (vh_axis)axis;
}

static void read_pixels(reader *r, const char **attributes)
{
    static const char *const extents[VH_AXES] = {"SizeZ", "SizeC", "SizeT"};
    static const char *const edges[3][2] = {{"PhysicalSizeX", "PhysicalSizeXUnit"},
                                            {"PhysicalSizeY", "PhysicalSizeYUnit"},
                                            {"PhysicalSizeZ", "PhysicalSizeZUnit"}};
    const vh_layout *layout = r->source->layout;
    r->width = count_attribute(r, attributes, "SizeX", 1, layout->width);
    r->height = count_attribute(r, attributes, "SizeY", 1, layout->height);
    for (int axis = 0; axis < VH_AXES; axis++)
        r->found.extent[axis] = count_attribute(r, attributes, extents[axis], 1, 1);
    /* SizeC also counts the samples that share a page. */
    if (r->found.extent[VH_AXIS_CHANNEL] % layout->samples == 0)
        r->found.extent[VH_AXIS_CHANNEL] /= layout->samples;
    read_order(r, attribute(attributes, "DimensionOrder"));
    for (int axis = 0; axis < 3; axis++) {
        const char *value = attribute(attributes, edges[axis][0]);
        const char *unit = keep(r, attribute(attributes, edges[axis][1]));
        if (value)
            r->found.edge[axis] = (vh_stated_length){vh_metadata_number(value), unit ? unit : "um"};
    }
}

static void read_run(reader *r, const char **attributes)
{
    static const char *const firsts[VH_AXES] = {"FirstZ", "FirstC", "FirstT"};
    vh_page_run *runs = vh_arena_grow(r->source->arena, r->runs, r->found.run_count, sizeof *runs);
    if (!runs)
        return;
    r->runs = runs;
    vh_page_run *run = &runs[r->found.run_count++];
    for (int axis = 0; axis < VH_AXES; axis++)
        run->first[axis] = count_attribute(r, attributes, firsts[axis], 0, 0);
    run->page = count_attribute(r, attributes, "IFD", 0, 0);
    run->count =
        count_attribute(r, attributes, "PlaneCount", 0, attribute(attributes, "IFD") ? 1 : -1);
}

static void read_in_pixels(reader *r, const char *element, const char **attributes)
{
    if (is_named(element, "TiffData")) {
        read_run(r, attributes);
    } else if (is_named(element, "UUID") && r->found.run_count > 0) {
        r->runs[r->found.run_count - 1].file = keep(r, attribute(attributes, "FileName"));
        r->is_in_uuid = true;
        r->uuid_length = 0;
    } else if (is_named(element, "Channel")) {
        r->found.has_true_channels |= attribute(attributes, "Name") ||
                                      attribute(attributes, "Color") ||
                                      attribute(attributes, "EmissionWavelength");
    }
}

static void on_start(void *context, const char *element, const char **attributes)
{
    reader *r = context;
    if (r->depth++ == 0) {
        r->is_ome = is_named(element, "OME");
        r->own_uuid = keep(r, attribute(attributes, "UUID"));
    } else if (r->is_in_pixels) {
        read_in_pixels(r, element, attributes);
    } else if (r->depth == 3 && is_named(element, "Pixels") && r->images++ == 0) {
        r->is_in_pixels = true;
        read_pixels(r, attributes);
    } else if (is_named(element, "BinaryOnly")) {
        r->fault = "it is kept in a companion file";
    }
}

static void on_text(void *context, const char *text, int length)
{
    reader *r = context;
    for (int i = 0; r->is_in_uuid && i < length && r->uuid_length + 1 < sizeof r->uuid; i++)
        if (!strchr(" \t\r\n", text[i]))
            r->uuid[r->uuid_length++] = text[i];
}

static void on_end(void *context, const char *element)
{
    (void)element;
    reader *r = context;
    /* A file that has been renamed still knows itself by its UUID. */
    r->uuid[r->uuid_length] = '\0';
    if (r->is_in_uuid && r->own_uuid && strcmp(r->uuid, r->own_uuid) == 0)
        r->runs[r->found.run_count - 1].file = NULL;
    r->is_in_uuid = false;
    if (r->depth-- == 3)
        r->is_in_pixels = false;
}

static enum XML_Error read_xml(reader *r, const char *encoding)
{
    const char *text = r->source->tags->description;
    text += strspn(text, " \t\r\n");
    XML_Parser parser = XML_ParserCreate(encoding);
    if (!parser)
        return XML_ERROR_NO_MEMORY;
    XML_SetUserData(parser, r);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    XML_Parse(parser, text, (int)strnlen(text, INT32_MAX), true);
    const enum XML_Error fault = XML_GetErrorCode(parser);
    XML_ParserFree(parser);
    /* Some writers pad the description, to leave room for editing it. */
    return r->images > 0 && r->depth == 0 ? XML_ERROR_NONE : fault;
}

/* Without a UUID to know itself by, a renamed file still shows by naming one file only. */
static void find_other_files(reader *r)
{
    const size_t count = r->found.run_count;
    for (size_t i = 1; i < count; i++) {
        const char *file = r->runs[i].file, *first = r->runs[0].file;
        r->found.spans_files |= file && first ? strcmp(file, first) != 0 : file != first;
    }
    for (size_t i = 0; i < count && !r->found.spans_files; i++)
        r->runs[i].file = NULL;
    r->found.runs = r->runs;
}

void vh_parse_ome(const vh_metadata_source *source, vh_metadata *metadata)
{
    if (!strstr(source->tags->description, "OME"))
        return;
    const reader fresh = {.source = source, .found = *metadata};
    reader r = fresh;
    enum XML_Error fault = read_xml(&r, NULL);
    if (fault != XML_ERROR_NONE && fault != XML_ERROR_NO_MEMORY) {
        r = fresh; /* It may be in Latin-1 without saying so, or declare a code page. */
        fault = read_xml(&r, "ISO-8859-1");
    }
    source->arena->failed |= fault == XML_ERROR_NO_MEMORY;
    if (!r.is_ome)
        return;
    if (fault != XML_ERROR_NONE || r.fault || r.images == 0) {
        VH_WARN(source->notes,
                "the OME metadata of %s cannot be used (%s), so every page is taken as a slice",
                source->path,
                fault     ? XML_ErrorString(fault)
                : r.fault ? r.fault
                          : "it describes no image");
        return;
    }
    find_other_files(&r);
    *metadata = r.found;
    metadata->writer = "OME";
    metadata->has_other_stacks = r.images > 1;
    if (r.images > 1)
        VH_WARN(source->notes, "%s holds %d separate OME images; only the first is read",
                source->path, r.images);
    if (r.width != source->layout->width || r.height != source->layout->height) {
        memset(metadata->edge, 0, sizeof metadata->edge);
        VH_WARN(source->notes,
                "the OME metadata of %s describes slices of another size, so its voxel size is "
                "not used",
                source->path);
    }
}
