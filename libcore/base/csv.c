#include "libcore/base/csv.h"
#include "libcore/base/status.h"

#include <string.h>

#define DIGITS "0123456789"

enum {
    LONGEST_NUMBER = 64
};

/* A few characters matter as separators or signs. */
static char ascii_of(unsigned code)
{
    if (code == 0xA0 || code == 0x202F || code == 0x2009 || code == 0xFEFF || code == 0)
        return ' ';
    if (code == 0x2212 || code == 0x2013)
        return '-';
    if (code == 0x2019)
        return '\'';
    return (char)(code < 0x80 ? code : '?');
}

/* Takes a byte that starts no UTF-8 sequence for a character of Latin-1. */
static unsigned next_utf8(const uint8_t **bytes, const uint8_t *end)
{
    const uint8_t *first = (*bytes)++;
    const int more = (*first >= 0xC2) + (*first >= 0xE0) + (*first >= 0xF0);
    unsigned code = *first & 0x3FU >> more;
    for (int i = 1; i <= more; i++) {
        if (i >= end - first || first[i] >> 6 != 2)
            return *first;
        code = code << 6 | (first[i] & 0x3FU);
    }
    *bytes += more;
    return more ? code : *first;
}

voxhom_status vh_csv_decode(const void *bytes, size_t length, vh_arena *arena, vh_span *text,
                            voxhom_error *error)
{
    const uint8_t *in = bytes;
    if (length == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "the table is empty; save it again");
    if (length >= 4 && (memcmp(in, "PK\3\4", 4) == 0 || memcmp(in, "\xD0\xCF\x11\xE0", 4) == 0))
        return VH_FAIL(error, VOXHOM_BAD_DATA, "this is a workbook; save its sheet as CSV");
    char *out = VH_NEW(arena, char, (int64_t)length + 1);
    if (!out)
        return VH_NO_MEMORY(error, "the table");
    const bool is_little = length >= 2 && (memcmp(in, "\xFF\xFE", 2) == 0 || in[1] == 0),
               is_big = length >= 2 && (memcmp(in, "\xFE\xFF", 2) == 0 || in[0] == 0);
    *text = (vh_span){out, 0};
    for (const uint8_t *end = in + length; end - in > (is_little || is_big);) {
        unsigned code = 0;
        if (is_little || is_big) {
            code = in[is_big] | (unsigned)in[!is_big] << 8;
            in += 2;
        } else {
            code = next_utf8(&in, end);
        }
        if (code != 0x1A &&
            !(code == '\r' && memchr(in, '\n', (size_t)(end - in > 1 ? 2 : end - in))))
            out[text->length++] = code == '\r' ? '\n' : ascii_of(code);
    }
    return VOXHOM_OK;
}

/* Returns the character that ends the cell. A quote that is never closed is an ordinary one. */
static char read_cell(vh_csv *csv, vh_span *cell)
{
    const char *start = csv->rest.start + strspn(csv->rest.start, " "), *closing = NULL;
    for (const char *at = start; *start == '"' && !closing && (at = strchr(at + 1, '"'));)
        closing = at[1] == '"' ? (at++, NULL) : at;
    const char *end = closing ? closing : start;
    end += strcspn(end, (const char[]){csv->separator, '\n', '\0'});
    const bool is_quoted =
        closing && vh_span_trim((vh_span){closing + 1, (size_t)(end - closing - 1)}).length == 0;
    *cell = vh_span_trim(is_quoted ? (vh_span){start + 1, (size_t)(closing - start - 1)}
                                   : (vh_span){start, (size_t)(end - start)});
    const char *next = end + (*end != '\0');
    csv->rest = (vh_span){next, csv->rest.length - (size_t)(next - csv->rest.start)};
    return *end;
}

/* Not so a spreadsheet's #N/A, #REF! or #NAME?. */
static bool is_comment(vh_span cell)
{
    return cell.length > 0 && *cell.start == '#' && !vh_span_is(cell, "#N/A") &&
           !(cell.length < 10 && strchr("!?", cell.start[cell.length - 1]));
}

bool vh_csv_next(vh_csv *csv)
{
    while (csv->rest.length > 0) {
        csv->row++;
        csv->count = 0;
        int filled = 0;
        for (char end = csv->separator; end == csv->separator;) {
            vh_span cell;
            end = read_cell(csv, &cell);
            if (csv->count < VH_MOST_CELLS)
                csv->cells[csv->count++] = cell;
            filled = cell.length > 0 ? csv->count : filled;
        }
        csv->count = filled;
        if (filled > 0 && (csv->keeps_comments || !is_comment(csv->cells[0])))
            return true;
    }
    return false;
}

vh_span vh_csv_cell(const vh_csv *csv, int column)
{
    return column >= 0 && column < csv->count ? csv->cells[column] : vh_span_of("");
}

/* Whether the signs in the number, after any minus, part it into thousands: 12,345,678. */
static bool groups_thousands(const char *text, char sign)
{
    text += *text == '-' || *text == '+';
    const size_t leading = strspn(text, DIGITS);
    if (leading < 1 || leading > 3 || *text == '0' || text[leading] != sign)
        return false;
    for (text += leading; *text == sign; text += 4)
        if (strspn(text + 1, DIGITS) != 3)
            return false;
    return !strchr(text, sign) && !strpbrk(text, "eE");
}

/* The decimal sign that the number must have; 0 if it has none, or may have either. */
static char decimal_of(const char *text)
{
    const char *point = strrchr(text, '.'), *comma = strrchr(text, ',');
    if (point && comma)
        return point > comma ? '.' : ',';
    const char *sign = point ? point : comma;
    if (!sign || !groups_thousands(text, *sign))
        return sign ? *sign : '\0';
    return strchr(text, *sign) == sign ? '\0' : point ? ',' : '.';
}

static void copy_cell(vh_span cell, char text[LONGEST_NUMBER])
{
    (void)snprintf(text, LONGEST_NUMBER, "%.*s",
                   cell.length < LONGEST_NUMBER ? (int)cell.length : 0, cell.start);
}

void vh_csv_learn(vh_csv *csv, vh_span cell)
{
    char text[LONGEST_NUMBER];
    copy_cell(cell, text);
    if (!csv->decimal && strspn(text, DIGITS "+-.,eE% '") == strlen(text))
        csv->decimal = decimal_of(text);
}

static void drop(char *text, char sign)
{
    for (char *at; (at = strchr(text, sign));)
        memmove(at, at + 1, strlen(at));
}

voxhom_status vh_csv_number(const vh_csv *csv, vh_span cell, double *value, voxhom_error *error)
{
    const bool is_percent = cell.length > 0 && cell.start[cell.length - 1] == '%';
    char text[LONGEST_NUMBER];
    copy_cell(vh_span_trim((vh_span){cell.start, cell.length - is_percent}), text);
    char decimal = decimal_of(text);
    const bool is_open = !decimal && strpbrk(text, ".,");
    if (is_open && !csv->decimal && (csv->separator == ';' || strchr(text, ',')))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "'%s' may have three decimals or a sign between its thousands; give it a "
                       "fourth decimal, or leave the sign out",
                       text);
    if (!decimal)
        decimal = csv->decimal == ',' ? ',' : '.';
    for (const char *sign = decimal == ',' ? ". '" : ", '"; *sign; sign++)
        if (groups_thousands(text, *sign))
            drop(text, *sign);
    if (strchr(text, decimal))
        *strchr(text, decimal) = '.';
    if (vh_parse_number(vh_span_of(text), value, NULL))
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "'%.*s' is not a number; give one such as 0.25 or 1.5e-3, without a unit",
                       cell.length < 40 ? (int)cell.length : 40, cell.start);
    *value /= is_percent ? 100 : 1;
    return VOXHOM_OK;
}
