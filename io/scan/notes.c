#include "io/scan/notes.h"

#include <string.h>

__attribute__((format(printf, 2, 0))) static const char *
print_list(vh_arena *arena, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, arguments);
    char *text = VH_NEW(arena, char, (int64_t)length + 1);
    if (text)
        (void)vsnprintf(text, (size_t)length + 1, format, again);
    va_end(again);
    return text ? text : "";
}

const char *vh_arena_printf(vh_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = print_list(arena, format, arguments);
    va_end(arguments);
    return text;
}

vh_short_text vh_printable(const char *text)
{
    vh_short_text shown = {""};
    for (size_t i = 0; text[i] && i + 1 < sizeof shown.text; i++)
        shown.text[i] = (char)(text[i] >= ' ' && text[i] <= '~' ? text[i] : '?');
    return shown;
}

void *vh_arena_grow(vh_arena *arena, void *items, size_t count, size_t size)
{
    const bool is_full = (count & (count - 1)) == 0; /* the room doubles, from one item */
    if (!is_full)
        return items;
    void *larger = vh_arena_alloc(arena, count ? 2 * (int64_t)count : 1, size);
    if (larger && count)
        memcpy(larger, items, count * size);
    return larger;
}

void vh_notes_add(vh_notes *notes, bool is_warning, const char *format, ...)
{
    if (!notes)
        return;
    vh_scan_note *items = vh_arena_grow(notes->arena, notes->items, notes->count, sizeof *items);
    if (!items)
        return;
    va_list arguments;
    va_start(arguments, format);
    items[notes->count++] = (vh_scan_note){is_warning, print_list(notes->arena, format, arguments)};
    va_end(arguments);
    notes->items = items;
}
