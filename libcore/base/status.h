/* Reporting a failure. Header-only, so that each shared library has it without exporting it. */
#ifndef VOXHOM_LIBCORE_BASE_STATUS_H
#define VOXHOM_LIBCORE_BASE_STATUS_H

#include <voxhom/voxhom.h>

#include <stdarg.h>
#include <stdio.h>

#define VH_PRINTF(text, first) __attribute__((format(printf, text, first)))

VH_PRINTF(2, 3) static inline void vh_describe(voxhom_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

/* Writes the message, "cause; cure" in lower case without a full stop, and gives the status. A
 * macro, so that static analysis sees which status that is. */
#define VH_FAIL(error, status, ...) (vh_describe(error, __VA_ARGS__), (status))

/* For a small allocation, which no option would spare. `what` is a string literal. */
#define VH_NO_MEMORY(error, what)                                                                  \
    VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for " what "; close other programs")

/* For a function whose voxhom_error is named `error`. */
#define VH_REFUSE(...) VH_FAIL(error, VOXHOM_BAD_ARGUMENT, __VA_ARGS__)

#endif
