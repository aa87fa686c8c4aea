#include "io/scan/series/numbering.h"
#include "io/scan/table.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* A name's numbers are its fields. Those from the 64th on are taken as text. */
enum {
    MAX_FIELDS = 64
};

/* Lowers the capitals of ASCII and, in UTF-8, the accented ones of Latin-1. */
static char lower(const char *path, size_t i)
{
    const unsigned char c = (unsigned char)path[i];
    const bool is_accented = i > 0 && path[i - 1] == '\xC3' && c >= 0x80 && c <= 0x9E;
    return (char)((c >= 'A' && c <= 'Z') || is_accented ? c + 0x20 : c);
}

/* Writes the name of the series, with '#' for the fields in `varying`. Returns how many fields
 * there are. */
static int write_series(vh_numbered_name *name, uint64_t varying)
{
    const char *path = name->path, *extension = vh_format_of_name(path) ? strrchr(path, '.') : NULL;
    const size_t length = extension ? (size_t)(extension - path) : strlen(path);
    char *out = name->series;
    int fields = 0;
    for (size_t i = 0; i < length;) {
        const size_t digits = fields < MAX_FIELDS ? strspn(path + i, DIGITS) : 0;
        if (digits == 0) {
            *out++ = (char)(path[i] == '#' ? '\1' : lower(path, i));
            i++;
            continue;
        }
        if (varying >> fields++ & 1)
            *out++ = '#';
        else
            out = mempcpy(out, path + i, digits);
        i += digits;
    }
    *out = '\0';
    return fields;
}

/* Of a number too long for 64 bits, such as a DICOM identifier, the last digits serve. */
static uint64_t field_value(const char *path, int field)
{
    path += strcspn(path, DIGITS);
    while (field-- > 0) {
        path += strspn(path, DIGITS);
        path += strcspn(path, DIGITS);
    }
    uint64_t value = 0;
    for (; *path >= '0' && *path <= '9'; path++)
        value = value % UINT64_C(100000000000000000) * 10 + (uint64_t)(*path - '0');
    return value;
}

static int compare(const void *first, const void *second)
{
    const vh_numbered_name *a = first, *b = second;
    const int order = strcmp(a->series, b->series);
    if (order != 0)
        return order;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

size_t vh_series_length(const vh_numbered_name *names, size_t count)
{
    size_t length = 1;
    while (length < count && strcmp(names[length].series, names[0].series) == 0)
        length++;
    return length;
}

/* Numbers and sorts the names by a field. Returns how many different values it has. */
static size_t number_by(vh_numbered_name *names, size_t count, int field)
{
    for (size_t i = 0; i < count; i++)
        names[i].number = field_value(names[i].path, field);
    qsort(names, count, sizeof *names, compare);
    size_t different = 1;
    for (size_t i = 1; i < count; i++)
        different += names[i].number != names[i - 1].number;
    return different;
}

/* Names that are alike but for their numbers: the field with the most values counts the slices,
 * or of several the one with the closest values. A field that differs in every name, as a time
 * does, belongs to the count. Any other sets series apart, as the 7 in core7_0001 does. */
static void split_by_numbers(vh_numbered_name *names, size_t count)
{
    const int fields = write_series(names, UINT64_MAX);
    int counter = -1;
    size_t most = 0;
    uint64_t varying = 0, closest = 0;
    for (int field = 0; field < fields; field++) {
        const size_t different = number_by(names, count, field);
        const uint64_t span = names[count - 1].number - names[0].number;
        if (different == count)
            varying |= UINT64_C(1) << field;
        if (different > most || (different == most && span <= closest)) {
            counter = field;
            most = different;
            closest = span;
        }
    }
    for (size_t i = 0; i < count && counter >= 0; i++) {
        names[i].number = field_value(names[i].path, counter);
        write_series(&names[i], varying | UINT64_C(1) << counter);
    }
}

bool vh_sort_into_series(vh_numbered_name *names, size_t count, vh_arena *arena)
{
    for (size_t i = 0; i < count; i++) {
        names[i].series = VH_NEW(arena, char, (int64_t)strlen(names[i].path) + 1);
        if (!names[i].series)
            return false;
        write_series(&names[i], UINT64_MAX);
    }
    qsort(names, count, sizeof *names, compare);
    for (size_t first = 0, length; first < count; first += length) {
        length = vh_series_length(names + first, count - first);
        split_by_numbers(names + first, length);
    }
    qsort(names, count, sizeof *names, compare);
    return true;
}
