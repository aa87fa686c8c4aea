#include "libcore/base/text.h"
#include "libcore/base/status.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_NUMBER = 128
};

vh_span vh_span_of(const char *text)
{
    return (vh_span){text, strlen(text)};
}

/* What text pasted from a spreadsheet, a web page or a Windows file has round it: also a no-break
 * space, a narrow one, and a byte-order mark. */
static const char *const blanks[] = {" ",        "\t",           "\r",           "\n",
                                     "\xC2\xA0", "\xE2\x80\xAF", "\xEF\xBB\xBF", NULL};

vh_span vh_span_trim(vh_span span)
{
    for (const char *const *blank = blanks; *blank;) {
        const size_t length = strlen(*blank);
        const bool fits = span.length >= length;
        const bool leads = fits && memcmp(span.start, *blank, length) == 0;
        if (leads || (fits && memcmp(span.start + span.length - length, *blank, length) == 0)) {
            span = (vh_span){span.start + (leads ? length : 0), span.length - length};
            blank = blanks;
        } else {
            blank++;
        }
    }
    return span;
}

bool vh_span_is(vh_span span, const char *word)
{
    span = vh_span_trim(span);
    return span.length == strlen(word) && strncasecmp(span.start, word, span.length) == 0;
}

bool vh_span_split(vh_span *rest, char separator, vh_span *piece)
{
    if (!rest->start)
        return false;
    const char *end = memchr(rest->start, separator, rest->length);
    *piece = (vh_span){rest->start, end ? (size_t)(end - rest->start) : rest->length};
    *rest = end ? (vh_span){end + 1, rest->length - piece->length - 1} : (vh_span){NULL, 0};
    return true;
}

/* Copies the text with a terminator, and with '-' for each typographic minus sign. */
static bool copy_number(vh_span text, char copy[LONGEST_NUMBER])
{
    size_t length = 0;
    for (size_t i = 0; i < text.length && length + 1 < LONGEST_NUMBER; i++) {
        const bool minus = i + 3 <= text.length && memcmp(text.start + i, "\xE2\x88\x92", 3) == 0;
        copy[length++] = (char)(minus ? '-' : text.start[i]);
        i += minus ? 2 : 0;
    }
    copy[length] = '\0';
    return length + 1 < LONGEST_NUMBER;
}

/* A host such as ParaView may have set a locale in which strtod wants another decimal sign. Returns
 * whether all of the text is a number. */
static bool read_decimal(const char *text, double *value)
{
    char local[2 * LONGEST_NUMBER], *end = NULL;
    const int whole_digits = (int)strcspn(text, ".");
    const char *point = text + whole_digits;
    (void)snprintf(local, sizeof local, "%.*s%s%s", whole_digits, text,
                   *point ? localeconv()->decimal_point : "", *point ? point + 1 : "");
    errno = 0;
    *value = strtod(local, &end);
    return end != local && !*end;
}

voxhom_status vh_parse_number(vh_span text, double *value, voxhom_error *error)
{
    text = vh_span_trim(text);
    if (text.length == 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "a number is missing");
    char copy[LONGEST_NUMBER];
    if (!copy_number(text, copy) || copy[strspn(copy, "0123456789+-.eE")] != '\0' ||
        !read_decimal(copy, value))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "'%s' is not a %s", copy,
                       strchr(copy, ',')
                           ? "number; write decimals with a point, not a comma, and without "
                             "thousands separators"
                           : "finite number; write it like 12, 0.025 or 1e-6");
    if (errno == ERANGE)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "%s is too large or too near 0 to compute with; use another unit", copy);
    return VOXHOM_OK;
}

voxhom_status vh_parse_integer(vh_span text, int64_t least, int64_t most, int64_t *value,
                               voxhom_error *error)
{
    char copy[LONGEST_NUMBER], *end = NULL;
    bool valid = copy_number(vh_span_trim(text), copy);
    errno = 0;
    int64_t whole = strtoll(copy, &end, 10);
    if (end == copy || *end || errno) {
        /* "1.000" is one to some and a thousand to others, so a point needs an exponent. */
        double number = 0;
        valid = strpbrk(copy, "eE") && vh_parse_number(text, &number, NULL) == VOXHOM_OK &&
                fabs(number) < 0x1p53 && number == floor(number);
        whole = valid ? (int64_t)number : 0;
    }
    if (valid && whole >= least && whole <= most) {
        *value = whole;
        return VOXHOM_OK;
    }
    if (most == INT64_MAX)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "'%s' is not a whole number of at least %" PRId64, copy, least);
    return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                   "'%s' is not a whole number from %" PRId64 " to %" PRId64, copy, least, most);
}

voxhom_status vh_parse_numbers(vh_span text, double *values, int capacity, int *count,
                               voxhom_error *error)
{
    *count = 0;
    for (vh_span piece; vh_span_split(&text, ',', &piece); ++*count) {
        if (*count == capacity)
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "there are more than %d numbers; a comma separates numbers, and "
                           "decimals take a point",
                           capacity);
        const voxhom_status status = vh_parse_number(piece, &values[*count], error);
        if (status)
            return status;
    }
    return VOXHOM_OK;
}

vh_choices_text vh_list_choices(const char *const *names)
{
    vh_choices_text list = {""};
    for (int i = 0; names[i]; i++) {
        const char *joint = names[i + 1] ? ", " : " or ";
        const size_t used = strlen(list.text);
        (void)snprintf(list.text + used, sizeof list.text - used, "%s%s", i ? joint : "", names[i]);
    }
    return list;
}

voxhom_status vh_parse_choice(vh_span text, const char *const *names, int *index,
                              voxhom_error *error)
{
    for (int i = 0; names[i]; i++)
        if (vh_span_is(text, names[i])) {
            *index = i;
            return VOXHOM_OK;
        }
    return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "there is no such choice; give %s",
                   vh_list_choices(names).text);
}

vh_number_text vh_format_number(double value)
{
    vh_number_text made;
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(made.text, sizeof made.text, "%.*g", digits, value);
        if (strtod(made.text, NULL) == value)
            break;
    }
    const char *sign = localeconv()->decimal_point;
    char *point = strstr(made.text, sign);
    if (point) {
        memmove(point + 1, point + strlen(sign), strlen(point + strlen(sign)) + 1);
        *point = '.';
    }
    return made;
}

int vh_span_pieces(vh_span text, char separator, vh_span *pieces, int capacity)
{
    int count = 0;
    for (vh_span piece; vh_span_split(&text, separator, &piece); count++)
        if (count < capacity)
            pieces[count] = vh_span_trim(piece);
    return count;
}
