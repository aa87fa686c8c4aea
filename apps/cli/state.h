/* What the files of the frame share. */
#ifndef VOXHOM_APPS_CLI_STATE_H
#define VOXHOM_APPS_CLI_STATE_H

#include "apps/cli/cli.h"

enum {
    VH_MAX_GROUPS = 16,
    VH_MAX_OUTPUTS = 16
};

typedef struct {
    const vh_option *option;
    char *text;
} vh_typed_option;

typedef struct {
    char task[64]; /* empty between tasks */
    double started, shown;
    bool on_screen; /* a bar stands on the terminal's last line */
} vh_progress_state;

struct vh_cli_state {
    vh_option_group groups[VH_MAX_GROUPS]; /* the tool's, then the frame's */
    const char *json_path;
    int64_t threads;
    bool quiet, help, version;

    struct poptContext_s *parser;
    struct poptOption *table;
    vh_typed_option *typed;
    int typed_count;
    char *command;

    vh_output *outputs[VH_MAX_OUTPUTS];
    const char *output_options[VH_MAX_OUTPUTS];
    volatile int output_count;
    json_t *inputs, *notes, *warnings;
    bool remark_lost; /* memory was short for a note or a warning */
    bool stdout_taken;
    int stdout_failure; /* an errno */
    vh_progress_state progress;
};

/* Fills the options' targets, and the public members of `cli`. */
voxhom_status vh_read_arguments(vh_cli *cli, int argc, char **argv);
void vh_release_arguments(struct vh_cli_state *state);

void vh_print_help(vh_cli *cli);

/* Takes the bar off the terminal, so that a line can be printed. */
void vh_clear_progress(vh_cli *cli);

/* A signal abandons the outputs of `state`, until this is called with NULL. */
void vh_catch_signals(const struct vh_cli_state *state);

/* Ends the process by the signal that was deferred, if there was one. */
void vh_deliver_signal(void);

#endif
