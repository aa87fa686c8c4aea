#include "io/scan/stored/header.h"
#include "libcore/base/text.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    MOST_BYTES = 4 << 20
};

/* ---- The text ---- */

/* To Latin-1, in which the Greek mu is the micro sign. */
static void narrow(char *text, size_t length, bool is_big_endian)
{
    for (size_t i = 2; i + 1 < length; i += 2) {
        const uint64_t code = vh_load_number(text + i, 2, is_big_endian);
        text[i / 2 - 1] = (char)(code < 256 ? code : code == 0x3BC ? 0xB5 : '?');
    }
    text[length / 2 - 1] = '\0';
}

voxhom_status vh_header_load(const char *path, vh_arena *arena, vh_header *header,
                             voxhom_error *error)
{
    vh_input input;
    const voxhom_status status = vh_input_open(&input, path, error);
    if (status)
        return status;
    const size_t length = input.size < MOST_BYTES ? input.size : MOST_BYTES;
    char *text = VH_NEW(arena, char, (int64_t)length + 4);
    if (text)
        vh_input_read(&input, 0, text, length);
    vh_input_close(&input);
    if (!text || input.fell_short)
        return text ? vh_input_failure(&input, 0, error) : VH_SCAN_NO_MEMORY(error);
    if (memcmp(text, "\xFF\xFE", 2) == 0 || memcmp(text, "\xFE\xFF", 2) == 0)
        narrow(text, length, *text == '\xFE');
    const size_t mark = memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    *header = (vh_header){path, text + mark, mark, arena};
    return VOXHOM_OK;
}

static vh_span take_line(const char **rest)
{
    const vh_span line = {*rest, strcspn(*rest, "\r\n")};
    *rest += line.length;
    *rest += strncmp(*rest, "\r\n", 2) == 0 ? 2 : **rest != '\0';
    return vh_span_trim(line);
}

uint64_t vh_header_end_at(vh_header *header, const char *start)
{
    const size_t length = strlen(start);
    for (const char *rest = header->text; *rest;) {
        const vh_span line = take_line(&rest);
        if (length ? strncasecmp(line.start, start, length) != 0 : line.length > 0)
            continue;
        const int used = (int)(rest - header->text);
        header->text = vh_arena_printf(header->arena, "%.*s", used, header->text);
        return header->skipped + (uint64_t)used;
    }
    return 0;
}

const char *vh_header_value(const vh_header *header, const char *section, const char *key,
                            char sign)
{
    bool is_inside = !section;
    for (const char *rest = header->text; *rest;) {
        vh_span line = take_line(&rest), name;
        if (section && line.length > 1 && (*line.start == '[' || *line.start == '{'))
            is_inside = vh_span_is((vh_span){line.start + 1, line.length - 2}, section);
        if (!is_inside || !memchr(line.start, sign, line.length) ||
            !vh_span_split(&line, sign, &name) || !vh_span_is(name, key))
            continue;
        line = vh_span_trim(line);
        return vh_arena_printf(header->arena, "%.*s", (int)line.length, line.start);
    }
    return NULL;
}

int vh_header_numbers(const char *text, double *numbers, int most)
{
    int count = 0;
    for (; text && count < most; count++) {
        text += strspn(text, " \t\"");
        char word[64] = "", *end = NULL;
        const size_t length = strcspn(text, " \t\r\n\"");
        if (length == 0 || length >= sizeof word)
            break;
        memcpy(word, text, length - (text[length - 1] == ','));
        if (strchr(word, ','))
            *strchr(word, ',') = '.';
        const double number = strtod(word, &end);
        if (*end || end == word)
            break;
        numbers[count] = number;
        text += length;
    }
    return count;
}

int64_t vh_whole(double number)
{
    return number >= 0 && number == floor(number) ? (int64_t)fmin(number, 0x1p53) : -1;
}

int64_t vh_header_count(const vh_header *header, const char *section, const char *key, char sign,
                        int64_t otherwise)
{
    double number = 0;
    return vh_header_numbers(vh_header_value(header, section, key, sign), &number, 1)
               ? vh_whole(number)
               : otherwise;
}

/* ---- The files that go with it ---- */

const char *vh_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

bool vh_has_extension(const char *path, const char *extensions)
{
    const size_t length = strlen(path);
    for (vh_span rest = vh_span_of(extensions), one; vh_span_split(&rest, '|', &one);)
        if (one.length <= length &&
            strncasecmp(path + length - one.length, one.start, one.length) == 0)
            return true;
    return false;
}

const char *vh_file_beside(const char *neighbour, const char *name, vh_arena *arena)
{
    const int length = (int)(vh_base_name(neighbour) - neighbour);
    const char *path = vh_arena_printf(arena, "%.*s%s", length, neighbour, name);
    if (access(path, F_OK) == 0)
        return path;
    DIR *folder = opendir(vh_arena_printf(arena, "%.*s.", length, neighbour));
    path = NULL;
    for (const struct dirent *entry; folder && !path && (entry = readdir(folder));)
        if (strcasecmp(entry->d_name, name) == 0)
            path = vh_arena_printf(arena, "%.*s%s", length, neighbour, entry->d_name);
    if (folder)
        closedir(folder);
    return path;
}

const char *vh_twin_file(const char *neighbour, const char *extension, vh_arena *arena)
{
    const char *name = vh_base_name(neighbour), *dot = strrchr(name, '.');
    const int stem = (int)(dot ? (size_t)(dot - name) : strlen(name));
    return vh_file_beside(neighbour, vh_arena_printf(arena, "%.*s%s", stem, name, extension),
                          arena);
}

/* With slashes for backslashes; and in UTF-8, if it is to be taken as Latin-1. */
static const char *respell(const char *name, bool is_latin, vh_arena *arena)
{
    char *text = VH_NEW(arena, char, 2 * (int64_t)strlen(name) + 1), *next = text;
    for (const unsigned char *c = (const unsigned char *)name; text && *c; c++) {
        const bool is_wide = is_latin && *c > 127;
        if (is_wide)
            *next++ = (char)(0xC0 | *c >> 6);
        *next++ = (char)(is_wide ? *c & 0xBF : *c == '\\' ? '/' : *c);
    }
    return text ? text : "";
}

voxhom_status vh_header_data_file(const vh_header *header, const char *name, vh_notes *notes,
                                  const char **path, voxhom_error *error)
{
    vh_arena *arena = header->arena;
    const char *plain = respell(name, false, arena), *base = vh_base_name(plain),
               *dot = strrchr(base, '.');
    *path = *plain == '/' || !*plain ? NULL : vh_file_beside(header->path, plain, arena);
    /* A copied folder is to use its own data, even while the original is still there. */
    for (int is_latin = 0; !*path && *base && is_latin < 2; is_latin++)
        *path = vh_file_beside(header->path, respell(base, is_latin, arena), arena);
    if (!*path && *plain == '/' && access(plain, F_OK) == 0)
        *path = plain;
    if (*path)
        return VOXHOM_OK;
    *path = dot ? vh_twin_file(header->path, dot, arena) : NULL;
    if (!*path || strcmp(*path, header->path) == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is only a header, and its data file %s is missing; put that beside it",
                       header->path, vh_printable(base).text);
    VH_NOTE(notes, "%s names the data file %s, which is not there; %s is read", header->path,
            vh_printable(base).text, *path);
    return VOXHOM_OK;
}
