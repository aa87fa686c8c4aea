#include "io/scan/stored/header.h"
#include "libcore/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_BYTES = 4 << 20
};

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
