/* Python's tifffile describes the array that it was given: {"shape": [2, 40, 64, 64]}, with
 * "axes": "CZYX" if it was told. The last axes fill a page, and the others count pages. */
#include "io/scan/formats/tiff/metadata.h"

#include <jansson.h>
#include <string.h>

typedef struct {
    int count;
    int64_t extent[VH_AXES]; /* the slowest first */
    char letter[VH_AXES];
} page_axes;

/* Finds the axes that count pages and are longer than 1. Fails where the shape is not that of the
 * pages, as when another program has cropped them and kept the description. */
static bool find_page_axes(const json_t *shape, const char *letters, const vh_layout *layout,
                           page_axes *axes)
{
    size_t count = json_array_size(shape);
    if (letters && strlen(letters) != count)
        letters = NULL;
    int64_t left = layout->width * layout->height * layout->samples;
    while (left > 1 && count > 0) {
        const int64_t extent = json_integer_value(json_array_get(shape, --count));
        if (extent < 1 || left % extent != 0)
            return false;
        left /= extent;
    }
    for (size_t i = 0; i < count; i++) {
        const int64_t extent = json_integer_value(json_array_get(shape, i));
        if (extent < 1 || (extent > 1 && axes->count == VH_AXES))
            return false;
        if (extent > 1) {
            axes->extent[axes->count] = extent;
            axes->letter[axes->count++] = (char)(letters ? letters[i] : '?');
        }
    }
    return left == 1;
}

/* The longest of the axes that are still without a role, the later of two alike; or -1. */
static int longest_free(const page_axes *axes, const bool *has_role)
{
    int longest = -1;
    for (int i = 0; i < axes->count; i++)
        if (!has_role[i] && (longest < 0 || axes->extent[i] >= axes->extent[longest]))
            longest = i;
    return longest;
}

/* Returns whether a role had to be guessed. */
static bool assign_roles(const page_axes *axes, vh_metadata *metadata)
{
    int position[VH_AXES] = {-1, -1, -1};
    bool has_role[VH_AXES] = {false}, is_guess = false;
    for (int role = 0; role < VH_AXES; role++) {
        const char *letter = memchr(axes->letter, "ZCT"[role], (size_t)axes -> count);
        if (letter) {
            position[role] = (int)(letter - axes->letter);
            has_role[position[role]] = true;
        }
    }
    metadata->has_true_channels = position[VH_AXIS_CHANNEL] >= 0;
    for (int role = 0, unused = axes->count; role < VH_AXES; role++) {
        if (position[role] < 0 && (position[role] = longest_free(axes, has_role)) >= 0) {
            has_role[position[role]] = true;
            is_guess = axes->count > 1;
        }
        const int i = position[role];
        metadata->extent[role] = i < 0 ? 1 : axes->extent[i];
        metadata->order[i < 0 ? unused++ : axes->count - 1 - i] = (vh_axis)role;
    }
    return is_guess;
}

/* Unless told otherwise, tifffile stores an array whose first axis is 3 or 4 long as one colour
 * image. */
static bool may_be_slices_as_colours(const json_t *shape, const vh_layout *layout)
{
    return layout->is_rgb && json_array_size(shape) == 3 &&
           json_integer_value(json_array_get(shape, 0)) == layout->samples;
}

/* Python writes NaN among the user's metadata, which is not JSON: then each member that matters is
 * picked out alone. */
static json_t *load_members(const char *text)
{
    static const char *const keys[][2] = {{"spacing", "\"spacing\":"},
                                          {"unit", "\"unit\":"},
                                          {"shape", "\"shape\":"},
                                          {"axes", "\"axes\":"},
                                          {"truncated", "\"truncated\":"}};
    json_t *root = json_loads(text, 0, NULL);
    if (root)
        return root;
    root = json_object();
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        const char *member = strstr(text, keys[i][1]);
        if (member)
            json_object_set_new(root, keys[i][0],
                                json_loads(member + strlen(keys[i][1]),
                                           JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, NULL));
    }
    return root;
}

/* By ImageJ's keys, which its users give it too. The resolution is per that unit, unless its tag
 * names one that is metric. */
static void read_edges(const vh_metadata_source *source, const json_t *root, vh_metadata *metadata)
{
    const char *stated = json_string_value(json_object_get(root, "unit"));
    const double spacing = json_number_value(json_object_get(root, "spacing")),
                 tag = source->tags->unit_micrometres;
    const double *resolution = source->tags->resolution;
    const char *tag_unit = tag == 1 ? "um" : tag == 1000 ? "mm" : tag == 10000 ? "cm" : NULL;
    const char *unit = stated        ? vh_arena_printf(source->arena, "%s", stated)
                       : tag <= 1000 ? tag_unit
                                     : NULL;
    metadata->edge[2] = (vh_stated_length){spacing, unit};
    for (int axis = 0;
         axis < 2 && unit && (resolution[0] != 1 || resolution[1] != 1 || spacing > 0); axis++)
        metadata->edge[axis] = (vh_stated_length){
            vh_edge_from_resolution(resolution[axis], spacing), tag_unit ? tag_unit : unit};
}

void vh_parse_tifffile(const vh_metadata_source *source, vh_metadata *metadata)
{
    if (source->tags->description[0] != '{')
        return;
    json_t *root = load_members(source->tags->description);
    const json_t *shape = json_object_get(root, "shape");
    const char *letters = json_string_value(json_object_get(root, "axes"));
    page_axes axes = {0};
    if (shape && find_page_axes(shape, letters, source->layout, &axes)) {
        metadata->writer = "tifffile";
        if (metadata->edge[0].value == 0)
            read_edges(source, root, metadata);
        metadata->may_be_one_block = json_is_true(json_object_get(root, "truncated"));
        if (assign_roles(&axes, metadata))
            VH_WARN(source->notes,
                    "%s holds an array of %d dimensions without naming them all; the longest "
                    "outside the pages is taken as z, the next as channels",
                    source->path, axes.count + 2);
        if (!letters && may_be_slices_as_colours(shape, source->layout))
            VH_WARN(source->notes,
                    "%s is one colour image; if its %d planes were meant as slices, save it with "
                    "tifffile's photometric='minisblack'",
                    source->path, source->layout->samples);
    }
    json_decref(root);
}
