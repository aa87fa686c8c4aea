#include "apps/cli/state.h"
#include "io/json.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void vh_cli_print(vh_cli *cli, const char *format, ...)
{
    if (cli->tool->mute || cli->state->stdout_taken)
        return;
    vh_clear_progress(cli);
    va_list arguments;
    va_start(arguments, format);
    if (vprintf(format, arguments) < 0 && !cli->state->stdout_failure)
        cli->state->stdout_failure = errno;
    va_end(arguments);
}

static void say(vh_cli *cli, const char *kind, const char *text)
{
    if (cli->tool->mute)
        return;
    vh_clear_progress(cli);
    (void)fprintf(stderr, "%s: %s: %s\n", cli->tool->name, kind, text);
}

void vh_cli_print_error(vh_cli *cli, const char *message)
{
    say(cli, "error", message);
}

void vh_cli_extend_error(vh_cli *cli, const char *format, ...)
{
    const size_t used = strlen(cli->error.message);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cli->error.message + used, sizeof cli->error.message - used, format, arguments);
    va_end(arguments);
}

/* Says it unless `kind` is NULL. */
VH_PRINTF(4, 0)
static void remark(vh_cli *cli, const char *kind, json_t *list, const char *format,
                   va_list arguments)
{
    char text[4096];
    (void)vsnprintf(text, sizeof text, format, arguments);
    if (kind)
        say(cli, kind, text);
    if (json_array_append_new(list, vh_json_text(text)) != 0)
        cli->state->remark_lost = true;
}

void vh_cli_note(vh_cli *cli, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    remark(cli, cli->quiet ? NULL : "note", cli->state->notes, format, arguments);
    va_end(arguments);
}

void vh_cli_warn(vh_cli *cli, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    remark(cli, "warning", cli->state->warnings, format, arguments);
    va_end(arguments);
}

const json_t *vh_cli_notes(const vh_cli *cli)
{
    return cli->state->notes;
}

const json_t *vh_cli_warnings(const vh_cli *cli)
{
    return cli->state->warnings;
}
