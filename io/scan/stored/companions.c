#include "io/scan/stored/companions.h"
#include "libcore/base/text.h"

#include <dirent.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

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
