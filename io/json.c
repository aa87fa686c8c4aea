#include "io/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *vh_json_number(double value)
{
    /* Adding zero turns -0 into 0. */
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

json_t *vh_json_append(json_t *array, json_t *item)
{
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *vh_json_numbers(const double *values, int64_t count)
{
    json_t *array = json_array();
    for (int64_t i = 0; i < count; i++)
        array = vh_json_append(array, vh_json_number(values[i]));
    return array;
}

json_t *vh_json_integers(const int64_t *values, int64_t count)
{
    json_t *array = json_array();
    for (int64_t i = 0; i < count; i++)
        array = vh_json_append(array, json_integer(values[i]));
    return array;
}

/* The bytes in the character at `text`, or 0 if it is not UTF-8. Jansson is the judge. */
static size_t character_length(const char *text)
{
    for (size_t length = 1; length <= 4 && text[length - 1]; length++) {
        json_t *character = json_stringn(text, length);
        if (character) {
            json_decref(character);
            return length;
        }
    }
    return 0;
}

json_t *vh_json_text(const char *text)
{
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    char *mended = string ? NULL : malloc(3 * strlen(text) + 1);
    if (!mended)
        return string;
    char *end = mended;
    while (*text) {
        const size_t length = character_length(text);
        end = length ? mempcpy(end, text, length) : stpcpy(end, "\xEF\xBF\xBD");
        text += length ? length : 1;
    }
    string = json_stringn(mended, (size_t)(end - mended));
    free(mended);
    return string;
}

json_t *vh_json_join(json_t *object, json_t *more)
{
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}
