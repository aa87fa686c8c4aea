/* The frame of every tool: options, help, messages, progress, outputs, signals and exit status.
 *
 *     static const vh_option options[] = {
 *         {"output", 'o', "FILE", "Where the grid goes", vh_take_text, offsetof(request, path)},
 *         {0}};
 *
 *     int main(int argc, char **argv)
 *     {
 *         request wanted = {0};
 *         const vh_option_group groups[] = {{"Output", options, &wanted}, {0}};
 *         const vh_tool tool = {.name = "voxhom-x", ..., .groups = groups, .run = run};
 *         return vh_cli_main(&tool, argc, argv, &wanted);
 *     }
 */
#ifndef VOXHOM_APPS_CLI_CLI_H
#define VOXHOM_APPS_CLI_CLI_H

#include "apps/cli/shell.h"
#include "io/output.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"

#include <voxhom/filters.h>

#include <jansson.h>

/* ---- Options ---- */

/* Stores an option's value. `text` is NULL for a flag, and lives until the tool's run returns. The
 * frame puts the option and its text before the message, and any failure is wrong usage. */
typedef voxhom_status (*vh_option_taker)(const char *text, void *place, voxhom_error *error);

/* A table ends with {0}. */
typedef struct {
    const char *name;  /* without the dashes */
    char letter;       /* or 0 */
    const char *value; /* as the help shows it: "FILE", "a|b"; ends in "..." if it may be repeated,
                          and is NULL for a flag */
    const char *help;
    vh_option_taker take;
    size_t offset; /* of `place` within the group's target */
} vh_option;

/* A table bound to the struct that it fills, under a heading of the help. A list ends with {0}. A
 * group without a title goes on under the heading before it. */
typedef struct {
    const char *title;
    const vh_option *options;
    void *target;
} vh_option_group;

voxhom_status vh_take_flag(const char *text, void *place, voxhom_error *error);   /* bool */
voxhom_status vh_take_text(const char *text, void *place, voxhom_error *error);   /* const char* */
voxhom_status vh_take_number(const char *text, void *place, voxhom_error *error); /* double */
voxhom_status vh_take_positive(const char *text, void *place, voxhom_error *error); /* double > 0 */
voxhom_status vh_take_count(const char *text, void *place, voxhom_error *error); /* int64_t >= 1 */
voxhom_status vh_take_index(const char *text, void *place, voxhom_error *error); /* int64_t >= 0 */
voxhom_status vh_take_int_from_0(const char *text, void *place, voxhom_error *error); /* int */
voxhom_status vh_take_int_from_1(const char *text, void *place, voxhom_error *error); /* int */

/* ---- A tool ---- */

typedef struct vh_cli vh_cli;

/* A list ends with {0}. */
typedef struct {
    const char *purpose, *command;
} vh_example;

typedef struct {
    const char *name;        /* "voxhom-solve" */
    const char *usage;       /* what follows the name: "GRID -k LABEL=K... [OPTION...]" */
    const char *description; /* one line first, then any more after '\n'; the help wraps them */
    const vh_option_group *groups; /* --json, --quiet, --threads, --help, --version are added */
    const vh_example *examples;
    const char *operand; /* what is missing without one: "a grid"; NULL if the tool takes none */
    bool many_operands;
    bool mute;            /* prints nothing and opens no --json: every MPI rank but the first */
    bool without_threads; /* MPI forbids them */
    /* On failure it leaves the message in cli->error. */
    voxhom_status (*run)(vh_cli *cli, void *context);
    /* For MPI, or NULL: makes one status of the ranks', so that all run or none does. */
    voxhom_status (*agree)(vh_cli *cli, voxhom_status status, void *context);
} vh_tool;

/* All of it lives until the tool's run returns. */
struct vh_cli {
    const vh_tool *tool;
    const char *const *operands;
    int operand_count;
    const char *command; /* as typed, quoted for a shell */
    int threads;         /* resolved, and already given to OpenMP */
    bool quiet;
    vh_output *json; /* --json's, or NULL */
    voxhom_error error;
    struct vh_cli_state *state;
};

/* Parses the arguments, runs the tool and prints its error. Returns the exit status: 2 for
 * VOXHOM_BAD_ARGUMENT, 3 for VOXHOM_NOT_CONVERGED, 1 for other failures. */
int vh_cli_main(const vh_tool *tool, int argc, char **argv, void *context);

/* Whether the option of this name was typed. */
bool vh_cli_given(const vh_cli *cli, const char *name);

/* The options typed from one table, quoted for a shell, each after a space. The caller frees the
 * text; NULL when memory is short. */
char *vh_cli_typed(const vh_cli *cli, const vh_option *options);

/* ---- Files ---- */

/* Declares a file that is read, so that no output may replace it, whichever is declared first.
 * Operands are declared already; the slices in a folder are not. */
voxhom_status vh_cli_input(vh_cli *cli, const char *path);

/* Opens an output that belongs to the frame, and is discarded unless the tool commits it. `option`
 * is for messages: "-o". A NULL path gives a NULL output. */
voxhom_status vh_cli_output(vh_cli *cli, const char *option, const char *path, vh_output **output);

/* Adds `format_version`, `version`, `notes` and `warnings` to the object, then writes and commits
 * it; does nothing for a NULL output. Takes the reference, and takes NULL as lack of memory. */
voxhom_status vh_cli_write_json(vh_cli *cli, vh_output *output, json_t *object);

/* ---- Messages; from the main thread ---- */

/* Results, to standard output unless an output goes there. The frame checks the writes. */
VH_PRINTF(2, 3) void vh_cli_print(vh_cli *cli, const char *format, ...);

/* One line each, without a newline, to standard error and the JSON. --quiet hides notes. */
VH_PRINTF(2, 3) void vh_cli_note(vh_cli *cli, const char *format, ...);
VH_PRINTF(2, 3) void vh_cli_warn(vh_cli *cli, const char *format, ...);

/* For a failure that the tool outlives; the frame prints the one that it ends with. */
void vh_cli_print_error(vh_cli *cli, const char *message);

/* Adds to the end of the message in cli->error. */
VH_PRINTF(2, 3) void vh_cli_extend_error(vh_cli *cli, const char *format, ...);

/* Arrays of the strings so far; borrowed. */
const json_t *vh_cli_notes(const vh_cli *cli);
const json_t *vh_cli_warnings(const vh_cli *cli);

/* Shows how far a task is, from 0 to 1: a bar on a terminal, else a line now and then. Cheap enough
 * to call for every slice. Another task, or a fraction of 1, ends it. `detail` may be NULL. */
void vh_cli_progress(vh_cli *cli, const char *task, double fraction, const char *detail);

/* The same as a callback for the filters and the analyses, which it cancels after a signal. */
bool vh_cli_show_step(const voxhom_filter_progress *progress, void *cli);

/* ---- Signals ---- */

/* Ctrl-C and SIGTERM end a tool at once and leave no output behind. While they are deferred, the
 * first only makes vh_cli_interrupted true, and ends the process after the tool's run returns. */
void vh_cli_defer_signals(bool defer);
bool vh_cli_interrupted(void);

#endif
