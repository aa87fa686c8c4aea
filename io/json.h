/* Values for Jansson that are never refused for what they hold. Each returns a new reference, or
 * NULL when memory is short. */
#ifndef VOXHOM_IO_JSON_H
#define VOXHOM_IO_JSON_H

#include <jansson.h>
#include <stdint.h>

/* null where the number is NaN or infinite. */
json_t *vh_json_number(double value);
json_t *vh_json_numbers(const double *values, int64_t count);
json_t *vh_json_integers(const int64_t *values, int64_t count);

/* Bytes that are not UTF-8, as in some file names, become U+FFFD. NULL gives null. */
json_t *vh_json_text(const char *text);

/* Appends `item`, taking both references; gives the array back, or NULL if either is NULL. */
json_t *vh_json_append(json_t *array, json_t *item);

/* Adds the members of `more`, taking both references; gives the object back, or NULL. */
json_t *vh_json_join(json_t *object, json_t *more);

#endif
