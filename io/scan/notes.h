/* The texts and lists that pile up while a scan is opened. All live in an arena, whose `failed`
 * flag is checked once at the end, so that nobody need check that a note was kept. */
#ifndef VOXHOM_IO_SCAN_NOTES_H
#define VOXHOM_IO_SCAN_NOTES_H

#include "io/scan.h"
#include "libcore/base/arena.h"
#include "libcore/base/status.h"

typedef struct {
    vh_arena *arena;
    vh_scan_note *items;
    size_t count;
} vh_notes;

/* With NULL for `notes`, nothing is kept. */
__attribute__((format(printf, 3, 4))) void vh_notes_add(vh_notes *notes, bool is_warning,
                                                        const char *format, ...);
#define VH_NOTE(notes, ...) vh_notes_add(notes, false, __VA_ARGS__)
#define VH_WARN(notes, ...) vh_notes_add(notes, true, __VA_ARGS__)

/* The formatted text, or "" if memory ran out. */
__attribute__((format(printf, 2, 3))) const char *vh_arena_printf(vh_arena *arena,
                                                                  const char *format, ...);

typedef struct {
    char text[80];
} vh_short_text;

/* The start of a file's text, which may hold anything, terminal escapes too. */
vh_short_text vh_printable(const char *text);

/* Gives an array with room for one more than its `count` items, or NULL. `items` must come from
 * the previous call, for one item fewer. */
void *vh_arena_grow(vh_arena *arena, void *items, size_t count, size_t size);

#define VH_SCAN_NO_MEMORY(error)                                                                   \
    VH_FAIL(error, VOXHOM_NO_MEMORY,                                                               \
            "out of memory while reading the scan; close other programs, or use fewer --threads")
#define VH_SCAN_HAS_CHANGED(error, path)                                                           \
    VH_FAIL(error, VOXHOM_IO_FAILED,                                                               \
            "%s has changed while it was being read; wait until it is complete", path)

#endif
