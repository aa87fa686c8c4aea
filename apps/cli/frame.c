/* A tool's life, from its arguments to its exit status. */
#include "apps/cli/state.h"
#include "libcore/base/status.h"
#include "libcore/base/threads.h"

#include <errno.h>
#include <fcntl.h>
#include <gsl/gsl_errno.h>
#include <omp.h>
#include <string.h>
#include <unistd.h>

/* A closed standard stream would lend its number to an output, which would then get the messages.
 * Writes to the stand-in fail, as they should. */
static void fill_standard_streams(void)
{
    int spare = open("/dev/null", O_RDONLY);
    while (spare >= 0 && spare <= STDERR_FILENO)
        spare = open("/dev/null", O_RDONLY);
    if (spare >= 0)
        (void)close(spare);
}

static voxhom_status prepare(vh_cli *cli, int argc, char **argv)
{
    struct vh_cli_state *state = cli->state;
    if (!state->inputs || !state->notes || !state->warnings)
        return VH_NO_MEMORY(&cli->error, "the messages");
    voxhom_status status = vh_read_arguments(cli, argc, argv);
    if (state->help)
        vh_print_help(cli);
    if (state->version)
        vh_cli_print(cli, "%s %s\n", cli->tool->name, voxhom_version());
    if (status || state->help || state->version)
        return status;

    cli->threads = vh_threads_grant(cli->tool->without_threads ? 1 : (int)state->threads);
    omp_set_num_threads(cli->threads);
    if (cli->tool->without_threads)
        vh_cli_note(cli, "this MPI library allows no threads, so each rank uses one core");
    else if (cli->threads < state->threads)
        vh_cli_note(cli, "using %d threads: the limits of this process leave no room for more",
                    cli->threads);
    for (int i = 0; i < cli->operand_count && !status; i++)
        status = vh_cli_input(cli, cli->operands[i]);
    if (!status && !cli->tool->mute)
        status = vh_cli_output(cli, "--json", state->json_path, &cli->json);
    return status;
}

static int exit_status_of(voxhom_status status)
{
    switch (status) {
    case VOXHOM_OK:
        return 0;
    case VOXHOM_BAD_ARGUMENT:
        return 2;
    case VOXHOM_NOT_CONVERGED:
        return 3;
    default:
        return 1;
    }
}

static int conclude(vh_cli *cli, voxhom_status status)
{
    vh_clear_progress(cli);
    if (status)
        vh_cli_print_error(cli, cli->error.message);
    const int cause = fflush(stdout) != 0 ? errno : cli->state->stdout_failure;
    if (!cause)
        return exit_status_of(status);
    vh_describe(&cli->error, "cannot write to standard output: %s", strerror(cause));
    vh_cli_print_error(cli, cli->error.message);
    return 1;
}

int vh_cli_main(const vh_tool *tool, int argc, char **argv, void *context)
{
    struct vh_cli_state state = {
        .inputs = json_array(), .notes = json_array(), .warnings = json_array()};
    vh_cli cli = {.tool = tool, .state = &state};
    fill_standard_streams();
    /* A signal then loses no printed result, and a log of both streams keeps its order. */
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    gsl_set_error_handler_off();
    vh_catch_signals(&state);

    voxhom_status status = prepare(&cli, argc, argv);
    if (tool->agree)
        status = tool->agree(&cli, status, context);
    if (!status && !state.help && !state.version)
        status = tool->run(&cli, context);
    const int exit_status = conclude(&cli, status);

    /* The death of another rank would end the first before it has reported. */
    if (!tool->mute)
        vh_deliver_signal();
    while (state.output_count > 0)
        vh_output_close(state.outputs[--state.output_count]);
    vh_catch_signals(NULL);
    vh_release_arguments(&state);
    json_decref(state.inputs);
    json_decref(state.notes);
    json_decref(state.warnings);
    return exit_status;
}
