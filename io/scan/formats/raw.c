#include "io/scan/formats/raw.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

/* ---- The option ---- */

/* Passes the word, in any letter case, and the blanks before it, if the text goes on with them. */
static bool take(const char **text, const char *word)
{
    const char *start = *text + strspn(*text, " \t");
    const bool found = strncasecmp(start, word, strlen(word)) == 0;
    if (found)
        *text = start + strlen(word);
    return found;
}

static bool take_number(const char **text, int64_t *number)
{
    *text += strspn(*text, " \t");
    const size_t digits = strspn(*text, "0123456789");
    if (digits == 0 || digits > 18)
        return false;
    *number = 0;
    for (size_t i = 0; i < digits; i++)
        *number = 10 * *number + (*(*text)++ - '0');
    return true;
}

static bool take_times(const char **text)
{
    return take(text, "x") || take(text, "\xC3\x97"); /* the multiplication sign, as pasted */
}

static bool take_type(const char **text, vh_raw_format *format)
{
    vh_layout *layout = &format->layout;
    for (layout->kind = VH_UNSIGNED; !take(text, vh_number_kind_name(layout->kind)); layout->kind++)
        if (layout->kind == VH_FLOAT)
            return false;
    int64_t bits = 0;
    if (!take_number(text, &bits) ||
        !(bits == 16 || bits == 32 || bits == 64 || (bits == 8 && layout->kind != VH_FLOAT)))
        return false;
    layout->bits = (int)bits;
    format->is_big_endian = take(text, "be");
    if (!format->is_big_endian)
        take(text, "le");
    return true;
}

static bool is_at_end(const char *text)
{
    return text[strspn(text, " \t\r\n")] == '\0';
}

static voxhom_status refuse(const char *text, const char *reason, voxhom_error *error)
{
    return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                   "--raw '%.200s': %s; write NXxNYxNZ:TYPE[:OFFSET], such as 500x500x300:uint16",
                   text, reason);
}

voxhom_status vh_raw_parse(const char *text, vh_raw_format *format, voxhom_error *error)
{
    *format = (vh_raw_format){.layout.samples = 1};
    vh_layout *layout = &format->layout;
    const char *rest = text;
    if (!take_number(&rest, &layout->width) || !take_times(&rest) ||
        !take_number(&rest, &layout->height) || !take_times(&rest) ||
        !take_number(&rest, &format->slices) || !layout->width || !layout->height ||
        !format->slices)
        return refuse(text, "the size is not three whole numbers above 0", error);
    if (layout->width > VH_MAX_SLICE_PIXELS / layout->height || format->slices > VH_MAX_PAGES)
        return refuse(text, "the size is too large for any scan", error);

    const bool has_type = take(&rest, ":") && take_type(&rest, format);
    format->has_offset = has_type && take(&rest, ":");
    if (!has_type || (!format->has_offset && !is_at_end(rest)))
        return refuse(text,
                      "the type is not one of uint8, uint16, uint32, uint64, int8, int16, int32, "
                      "int64, float16, float32 and float64, followed by 'be' if big-endian",
                      error);
    int64_t offset = 0;
    if (format->has_offset && (!take_number(&rest, &offset) || !is_at_end(rest)))
        return refuse(text, "the offset is not a whole number of bytes", error);
    format->offset = (uint64_t)offset;
    return VOXHOM_OK;
}

/* ---- The file ---- */

static voxhom_status refuse_size(const vh_input *input, const vh_raw_format *format, bool is_tiff,
                                 uint64_t slice_bytes, voxhom_error *error)
{
    const uint64_t volume_bytes = slice_bytes * (uint64_t)format->slices;
    const uint64_t held = input->size > format->offset ? input->size - format->offset : 0;
    const uint64_t voxels = volume_bytes / (uint64_t)(format->layout.bits / 8);
    char hint[128] = "check the size and the type, and that the file is not truncated";
    if (is_tiff)
        (void)snprintf(hint, sizeof hint, "it is a TIFF file, so leave --raw out");
    else if (voxels &&
             (held == voxels || held == 2 * voxels || held == 4 * voxels || held == 8 * voxels))
        (void)snprintf(hint, sizeof hint, "a type of %" PRIu64 " bits would fit",
                       held / voxels * 8);
    else if (held > 0 && held % slice_bytes == 0)
        (void)snprintf(hint, sizeof hint,
                       "check the size and the type: %" PRIu64 " such slices would fit",
                       held / slice_bytes);
    else if (held > volume_bytes)
        (void)snprintf(hint, sizeof hint,
                       "check the size and the type, or add :%" PRIu64 " if the rest is a header",
                       held - volume_bytes);
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "%s has %" PRIu64 " bytes, but --raw describes %" PRIu64 " bytes; %s",
                   input->path, input->size, format->offset + volume_bytes, hint);
}

voxhom_status vh_raw_stack(const char *path, const vh_raw_format *format,
                           const vh_stack_request *request, vh_stack *stack, voxhom_error *error)
{
    vh_input input;
    const voxhom_status status = vh_input_open(&input, path, error);
    if (status != VOXHOM_OK)
        return status;
    vh_notes *notes = request->notes;
    char start[4] = "";
    vh_input_read(&input, 0, start, sizeof start);
    const bool is_tiff = memcmp(start, "II*", 4) == 0 || memcmp(start, "MM\0*", 4) == 0;
    const vh_page first = {.path = path,
                           .layout = format->layout,
                           .offset = format->offset,
                           .is_big_endian = format->is_big_endian};
    const uint64_t end = format->offset + vh_page_bytes(&first) * (uint64_t)format->slices;
    const bool fits = input.size == end || (input.size > end && format->has_offset);
    const char *better = fits ? vh_raw_check(&input, format, notes) : NULL;
    vh_input_close(&input);
    if (!fits)
        return refuse_size(&input, format, is_tiff, vh_page_bytes(&first), error);
    if (input.size > end)
        VH_WARN(notes,
                "the last %" PRIu64
                " bytes of %s lie beyond what --raw describes, and are not read",
                input.size - end, path);

    stack->better_raw = better;
    stack->format = format->layout.bits == 8 ? "raw"
                    : format->is_big_endian  ? "raw, big-endian"
                                             : "raw, little-endian";
    return vh_stack_fill(stack, &first, format->slices, request, error);
}
