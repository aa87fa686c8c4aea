/* Headers of text, as they come: with CRLF, a byte-order mark, UTF-16, Latin-1 and decimal commas.
 * All results live in the arena. */
#ifndef VOXHOM_IO_SCAN_STORED_HEADER_H
#define VOXHOM_IO_SCAN_STORED_HEADER_H

#include "io/scan/stack.h"

typedef struct {
    const char *path;
    const char *text; /* up to the first zero byte, and at most 4 MB */
    size_t skipped;   /* bytes of the file before it */
    vh_arena *arena;
} vh_header;

voxhom_status vh_header_load(const char *path, vh_arena *arena, vh_header *header,
                             voxhom_error *error);

/* Ends the header with the first line that starts so, or for "" that is empty. Returns the place in
 * the file after that line, or 0 if there is none. */
uint64_t vh_header_end_at(vh_header *header, const char *start);

/* The value on the first line "key SIGN value", whatever the letter case; or NULL. With a
 * `section`, only lines under [section] count. */
const char *vh_header_value(const vh_header *header, const char *section, const char *key,
                            char sign);

/* Reads up to `most` numbers with blanks between them, and returns how many. `text` may be NULL. */
int vh_header_numbers(const char *text, double *numbers, int most);

/* A whole number from 0, or -1. Those above 2^53 count as 2^53. */
int64_t vh_whole(double number);

/* The first number of the value as such, or `otherwise` without one. */
int64_t vh_header_count(const vh_header *header, const char *section, const char *key, char sign,
                        int64_t otherwise);

#endif
