#include "libcore/base/warnings.h"
#include "libcore/base/spelling.h"

#include <string.h>

const char *vh_warn(vh_warnings *warnings, const char *format, ...)
{
    if (warnings->count == VH_MOST_WARNINGS)
        return warnings->list[VH_MOST_WARNINGS - 1];
    char written[VH_WARNING_LENGTH], *text = warnings->texts[warnings->count];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(written, sizeof written, format, arguments);
    va_end(arguments);
    vh_respell(warnings->spelling, written, text, VH_WARNING_LENGTH);
    for (int i = 0; i < warnings->count; i++)
        if (strcmp(warnings->list[i], text) == 0)
            return warnings->list[i];
    return warnings->list[warnings->count++] = text;
}
