/* --help. The man pages and the shell completion are made from it, so its layout is regular. */
#include "apps/cli/state.h"

#include <string.h>

enum {
    WIDTH = 80,
    HELP_COLUMN = 28
};

/* Goes on from `column`; further lines are indented. Ends the line. */
static void print_wrapped(vh_cli *cli, const char *text, int column, int indent)
{
    for (bool fresh = true; *text;) {
        const int length = (int)strcspn(text, " \n");
        if (!fresh && column + 1 + length > WIDTH) {
            vh_cli_print(cli, "\n%*s", indent, "");
            column = indent;
            fresh = true;
        }
        vh_cli_print(cli, "%s%.*s", fresh ? "" : " ", length, text);
        column += length + !fresh;
        text += length;
        fresh = *text == '\n';
        if (fresh) {
            vh_cli_print(cli, "\n%*s", indent, "");
            column = indent;
        }
        text += *text != '\0';
    }
    vh_cli_print(cli, "\n");
}

static void print_option(vh_cli *cli, const vh_option *option)
{
    char letter[] = "    ", left[128];
    if (option->letter)
        (void)snprintf(letter, sizeof letter, "-%c, ", option->letter);
    const int length = snprintf(left, sizeof left, "  %s--%s%s%s", letter, option->name,
                                option->value ? "=" : "", option->value ? option->value : "");
    if (length + 2 > HELP_COLUMN)
        vh_cli_print(cli, "%s\n%*s", left, HELP_COLUMN, "");
    else
        vh_cli_print(cli, "%-*s", HELP_COLUMN, left);
    print_wrapped(cli, option->help, HELP_COLUMN, HELP_COLUMN);
}

void vh_print_help(vh_cli *cli)
{
    const vh_tool *tool = cli->tool;
    vh_cli_print(cli, "Usage: %s %s\n", tool->name, tool->usage);
    print_wrapped(cli, tool->description, 0, 0);
    for (const vh_option_group *group = cli->state->groups; group->options; group++) {
        if (group->title)
            vh_cli_print(cli, "\n%s:\n", group->title);
        for (const vh_option *option = group->options; option->name; option++)
            print_option(cli, option);
    }
    if (tool->examples)
        vh_cli_print(cli, "\nExamples:\n");
    for (const vh_example *example = tool->examples; example && example->command; example++) {
        vh_cli_print(cli, "  ");
        print_wrapped(cli, example->purpose, 2, 2);
        vh_cli_print(cli, "    %s\n", example->command);
    }
    vh_cli_print(cli, "\nExit status:\n  0 done, 1 bad input or a failed read or write, 2 wrong "
                      "usage, 3 not converged\n");
}
