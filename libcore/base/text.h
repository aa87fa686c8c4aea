/* Text that users type, and text for them to type. Numbers are decimal, finite and have a point in
 * any locale, and may have spaces round them. A failure is VOXHOM_BAD_ARGUMENT. */
#ifndef VOXHOM_LIBCORE_BASE_TEXT_H
#define VOXHOM_LIBCORE_BASE_TEXT_H

#include <voxhom/voxhom.h>

/* A piece of a string, without a terminator. */
typedef struct {
    const char *start;
    size_t length;
} vh_span;

vh_span vh_span_of(const char *text);

/* Without spaces, no-break spaces and line ends on either side. */
vh_span vh_span_trim(vh_span span);

/* Whether it is `word`, but for letter case and surrounding spaces. */
bool vh_span_is(vh_span span, const char *word);

/* Takes from `rest` what precedes the first separator, or all. False once nothing is left; an empty
 * text is one empty piece. */
bool vh_span_split(vh_span *rest, char separator, vh_span *piece);

/* Returns how many pieces there are, and stores the first `capacity`, trimmed. */
int vh_span_pieces(vh_span text, char separator, vh_span *pieces, int capacity);

voxhom_status vh_parse_number(vh_span text, double *value, voxhom_error *error);

/* From `least` to `most`; "1e5" is a whole number too. */
voxhom_status vh_parse_integer(vh_span text, int64_t least, int64_t most, int64_t *value,
                               voxhom_error *error);

/* One to `capacity` numbers, with commas between. */
voxhom_status vh_parse_numbers(vh_span text, double *values, int capacity, int *count,
                               voxhom_error *error);

typedef struct {
    char text[512];
} vh_choices_text;

/* "x, y or z", from a list that ends with NULL. */
vh_choices_text vh_list_choices(const char *const *names);

/* The place of the text among `names`, a list that ends with NULL. */
voxhom_status vh_parse_choice(vh_span text, const char *const *names, int *index,
                              voxhom_error *error);

typedef struct {
    char text[32];
} vh_number_text;

/* The shortest text that reads back as exactly this number. */
vh_number_text vh_format_number(double value);

#endif
