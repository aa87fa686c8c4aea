/* Headers of text, as they come: with CRLF, a byte-order mark, UTF-16, Latin-1, decimal commas and
 * the paths of another machine. All results live in the arena. */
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

/* The data file that the header names. Where that is not there, it is looked for beside the header,
 * and then under the header's own name. */
voxhom_status vh_header_data_file(const vh_header *header, const char *name, vh_notes *notes,
                                  const char **path, voxhom_error *error);

/* The file of this name in the folder of `neighbour`, in any letter case; or NULL. */
const char *vh_file_beside(const char *neighbour, const char *name, vh_arena *arena);

/* The same for the neighbour's name with another extension, as ".vgi". */
const char *vh_twin_file(const char *neighbour, const char *extension, vh_arena *arena);

const char *vh_base_name(const char *path);

/* Whether it ends with one of them, in any letter case: ".tif|.tiff". */
bool vh_has_extension(const char *path, const char *extensions);

#endif
