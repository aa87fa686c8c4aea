/* The option values that every tool has use for. */
#include "apps/cli/cli.h"
#include "libcore/base/status.h"

#include <limits.h>

voxhom_status vh_take_flag(const char *text, void *place, voxhom_error *error)
{
    (void)text, (void)error;
    *(bool *)place = true;
    return VOXHOM_OK;
}

voxhom_status vh_take_text(const char *text, void *place, voxhom_error *error)
{
    if (!*text)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "the value is empty; give one");
    *(const char **)place = text;
    return VOXHOM_OK;
}

voxhom_status vh_take_number(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_number(vh_span_of(text), place, error);
}

voxhom_status vh_take_positive(const char *text, void *place, voxhom_error *error)
{
    const voxhom_status status = vh_take_number(text, place, error);
    if (!status && *(double *)place <= 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give a number above 0");
    return status;
}

voxhom_status vh_take_count(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_integer(vh_span_of(text), 1, INT64_MAX, place, error);
}

voxhom_status vh_take_index(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_integer(vh_span_of(text), 0, INT64_MAX, place, error);
}

static voxhom_status take_int(const char *text, int least, int *place, voxhom_error *error)
{
    int64_t value = 0;
    const voxhom_status status = vh_parse_integer(vh_span_of(text), least, INT_MAX, &value, error);
    *place = (int)value;
    return status;
}

voxhom_status vh_take_int_from_0(const char *text, void *place, voxhom_error *error)
{
    return take_int(text, 0, place, error);
}

voxhom_status vh_take_int_from_1(const char *text, void *place, voxhom_error *error)
{
    return take_int(text, 1, place, error);
}
