#include "io/scan/formats/tiff/entries.h"

enum {
    MOST_TEXT = 1 << 24,
    MOST_ENTRIES = 4096 /* as libtiff has it */
};

/* An entry has a tag and a type of two bytes each, a count and a value of one word each. */
typedef struct {
    uint64_t first, end;
    int word;
} entries;

static uint64_t number_at(vh_tiff_handle *handle, uint64_t offset, int bytes)
{
    uint8_t stored[8] = {0};
    if (offset <= handle->file->size && (uint64_t)bytes <= handle->file->size - offset)
        vh_input_read(handle->file, offset, stored, (size_t)bytes);
    return vh_load_number(stored, bytes, TIFFIsBigEndian(handle->tiff));
}

static entries entries_of(vh_tiff_handle *handle)
{
    const bool is_big = number_at(handle, 2, 2) == TIFF_VERSION_BIG;
    const uint64_t start = TIFFCurrentDirOffset(handle->tiff), first = start + (is_big ? 8 : 2);
    const uint64_t count = number_at(handle, start, is_big ? 8 : 2);
    return (entries){first,
                     first + (count < MOST_ENTRIES ? count : MOST_ENTRIES) * (is_big ? 20 : 12),
                     is_big ? 8 : 4};
}

/* The place of its count, or 0. */
static uint64_t find(vh_tiff_handle *handle, entries all, int tag, int skip)
{
    for (uint64_t at = all.first; at < all.end; at += 4 + 2 * (uint64_t)all.word)
        if (number_at(handle, at, 2) == (uint64_t)tag && skip-- == 0)
            return at + 4;
    return 0;
}

const char *vh_tiff_entry_text(vh_tiff_handle *handle, int tag, int skip, vh_arena *arena)
{
    const entries all = entries_of(handle);
    const uint64_t at = find(handle, all, tag, skip), word = (uint64_t)all.word;
    const uint64_t length = at ? number_at(handle, at, all.word) : 0;
    const uint64_t start = length <= word ? at + word : number_at(handle, at + word, all.word);
    if (length == 0 || length > MOST_TEXT || start > handle->file->size ||
        length > handle->file->size - start)
        return NULL;
    char *text = VH_NEW(arena, char, (int64_t)length + 1);
    if (text)
        vh_input_read(handle->file, start, text, length);
    return text;
}

int vh_tiff_entry_short(vh_tiff_handle *handle, int tag)
{
    const entries all = entries_of(handle);
    const uint64_t at = find(handle, all, tag, 0);
    return at ? (int)number_at(handle, at + (uint64_t)all.word, 2) : 0;
}

uint64_t vh_tiff_next_directory(vh_tiff_handle *handle)
{
    const entries all = entries_of(handle);
    return number_at(handle, all.end, all.word);
}
