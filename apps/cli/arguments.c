/* The command line, through popt, into the targets of the option tables. */
#include "apps/cli/state.h"
#include "libcore/base/status.h"

#include <popt.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_THREADS = 1024,
    GROUP_STRIDE = 256 /* popt returns 1 + group * GROUP_STRIDE + row */
};

static voxhom_status take_threads(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_integer(vh_span_of(text), 1, MOST_THREADS, place, error);
}

#define AT(member) offsetof(struct vh_cli_state, member)
static const vh_option common_options[] = {
    {"json", 0, "FILE",
     "Write the results as JSON; - is standard output, which then holds nothing else", vh_take_text,
     AT(json_path)},
    {"threads", 0, "N", "Use N threads; default OMP_NUM_THREADS, or one per core", take_threads,
     AT(threads)},
    {"quiet", 'q', NULL, "Show no progress and no notes; results and warnings remain", vh_take_flag,
     AT(quiet)},
    {"help", 'h', NULL, "Show this help", vh_take_flag, AT(help)},
    {"version", 0, NULL, "Show the version", vh_take_flag, AT(version)},
    {0}};

static voxhom_status no_memory(vh_cli *cli)
{
    return VH_NO_MEMORY(&cli->error, "the options");
}

static struct poptOption *make_table(const vh_option_group *groups)
{
    struct poptOption *table = calloc((size_t)VH_MAX_GROUPS * GROUP_STRIDE, sizeof *table);
    struct poptOption *entry = table;
    for (int group = 0; table && groups[group].options; group++)
        for (int row = 0; groups[group].options[row].name; row++) {
            const vh_option *option = &groups[group].options[row];
            *entry++ =
                (struct poptOption){.longName = option->name,
                                    .shortName = option->letter,
                                    .argInfo = option->value ? POPT_ARG_STRING : POPT_ARG_NONE,
                                    .val = 1 + group * GROUP_STRIDE + row};
        }
    return table;
}

/* Levenshtein's, for words below 64 letters. */
static size_t distance(vh_span typed, const char *name)
{
    size_t row[64];
    for (size_t i = 0; i <= typed.length; i++)
        row[i] = i;
    for (; *name; name++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= typed.length; i++) {
            const size_t change = diagonal + (typed.start[i - 1] != *name);
            const size_t gap = 1 + (row[i] < row[i - 1] ? row[i] : row[i - 1]);
            diagonal = row[i];
            row[i] = change < gap ? change : gap;
        }
    }
    return row[typed.length];
}

static const char *similar_option(const struct poptOption *table, const char *word)
{
    word += strspn(word, "-");
    const vh_span typed = {word, strcspn(word, "=")};
    const char *nearest = NULL;
    size_t least = typed.length > 4 ? 3 : 2;
    for (; typed.length > 1 && typed.length < 64 && table->longName; table++) {
        const size_t length = strlen(table->longName);
        const size_t common = length < typed.length ? length : typed.length;
        const size_t apart =
            strncmp(word, table->longName, common) == 0 ? 1 : distance(typed, table->longName);
        if (apart < least) {
            least = apart;
            nearest = table->longName;
        }
    }
    return nearest;
}

static voxhom_status refuse_option(vh_cli *cli, int code)
{
    const char *word = poptBadOption(cli->state->parser, POPT_BADOPTION_NOALIAS);
    const char *similar =
        code == POPT_ERROR_BADOPT ? similar_option(cli->state->table, word) : NULL;
    if (similar)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT, "%s: unknown option; did you mean --%s?",
                       word, similar);
    return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT, "%s: %s; see %s --help", word,
                   poptStrerror(code), cli->tool->name);
}

static voxhom_status record_option(vh_cli *cli, const vh_option *option)
{
    struct vh_cli_state *state = cli->state;
    vh_typed_option *typed =
        realloc(state->typed, ((size_t)state->typed_count + 1) * sizeof *typed);
    if (!typed)
        return no_memory(cli);
    state->typed = typed;
    char *text = option->value ? poptGetOptArg(state->parser) : NULL;
    typed[state->typed_count++] = (vh_typed_option){option, text};
    if (!text || strstr(option->value, "..."))
        return option->value && !text ? no_memory(cli) : VOXHOM_OK;
    for (int i = state->typed_count - 2; i >= 0; i--)
        if (typed[i].option == option && typed[i].text && strcmp(typed[i].text, text) != 0) {
            vh_cli_warn(cli, "--%s is given more than once; %s replaces %s", option->name, text,
                        typed[i].text);
            break;
        }
    return VOXHOM_OK;
}

static voxhom_status take_option(vh_cli *cli, int code)
{
    const vh_option_group *group = &cli->state->groups[(code - 1) / GROUP_STRIDE];
    const vh_option *option = &group->options[(code - 1) % GROUP_STRIDE];
    const voxhom_status status = record_option(cli, option);
    if (status)
        return status;
    const char *text = cli->state->typed[cli->state->typed_count - 1].text;
    voxhom_error why = {""};
    if (text && strncmp(text, "--", 2) == 0)
        vh_describe(&why, "that is an option, but %s must come first", option->value);
    else if (option->take(text, (char *)group->target + option->offset, &why) == VOXHOM_OK)
        return VOXHOM_OK;
    const char letter[2] = {option->letter};
    return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT, "%s%s %.200s: %s", *letter ? "-" : "--",
                   *letter ? letter : option->name, text ? text : "", why.message);
}

static voxhom_status take_operands(vh_cli *cli)
{
    const vh_tool *tool = cli->tool;
    cli->operands = poptGetArgs(cli->state->parser);
    while (cli->operands && cli->operands[cli->operand_count])
        cli->operand_count++;
    const int most = tool->operand ? 1 : 0;
    if (cli->operand_count < most)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT, "give %s: %s %s; see %s --help",
                       tool->operand, tool->name, tool->usage, tool->name);
    if (cli->operands && cli->operand_count > most && !tool->many_operands)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "'%s' is one argument too many; each value needs its option before it, and "
                       "quotes if it holds a space: %s %s",
                       cli->operands[most], tool->name, tool->usage);
    return VOXHOM_OK;
}

static char *quote_command(const char *name, int argc, char **argv)
{
    vh_text text;
    FILE *stream = vh_text_open(&text);
    if (!stream)
        return NULL;
    (void)fputs(name, stream);
    for (int i = 1; i < argc; i++) {
        (void)fputc(' ', stream);
        vh_shell_quote(stream, argv[i]);
    }
    return vh_text_close(&text);
}

voxhom_status vh_read_arguments(vh_cli *cli, int argc, char **argv)
{
    struct vh_cli_state *state = cli->state;
    int count = 0;
    for (; cli->tool->groups && cli->tool->groups[count].options; count++) {
        if (count == VH_MAX_GROUPS - 2)
            return VH_FAIL(&cli->error, VOXHOM_NO_MEMORY, "the tool has too many option tables");
        state->groups[count] = cli->tool->groups[count];
    }
    state->groups[count] = (vh_option_group){"General", common_options, state};
    cli->command = state->command = quote_command(cli->tool->name, argc, argv);
    state->table = make_table(state->groups);
    if (state->command && state->table)
        state->parser = poptGetContext(NULL, argc, (const char **)argv, state->table, 0);
    if (!state->parser)
        return no_memory(cli);

    for (int code; (code = poptGetNextOpt(state->parser)) != -1;) {
        const voxhom_status status = code > 0 ? take_option(cli, code) : refuse_option(cli, code);
        if (status || state->help || state->version)
            return status;
    }
    cli->quiet = state->quiet;
    return take_operands(cli);
}

void vh_release_arguments(struct vh_cli_state *state)
{
    for (int i = 0; i < state->typed_count; i++)
        free(state->typed[i].text);
    free(state->typed);
    poptFreeContext(state->parser);
    free(state->table);
    free(state->command);
}

bool vh_cli_given(const vh_cli *cli, const char *name)
{
    for (int i = 0; i < cli->state->typed_count; i++)
        if (strcmp(cli->state->typed[i].option->name, name) == 0)
            return true;
    return false;
}

char *vh_cli_typed(const vh_cli *cli, const vh_option *options)
{
    vh_text text;
    FILE *stream = vh_text_open(&text);
    if (!stream)
        return NULL;
    for (int i = 0; i < cli->state->typed_count; i++) {
        const vh_typed_option *typed = &cli->state->typed[i];
        const vh_option *option = options;
        while (option->name && option != typed->option)
            option++;
        if (!option->name)
            continue;
        (void)fprintf(stream, " --%s%s", option->name, typed->text ? " " : "");
        if (typed->text)
            vh_shell_quote(stream, typed->text);
    }
    return vh_text_close(&text);
}
