/* A tool's inputs and outputs, kept apart from each other. */
#include "apps/cli/state.h"
#include "io/vtk/grid_file.h"
#include "libcore/base/status.h"

static voxhom_status check_apart(vh_cli *cli, int output, const char *input)
{
    const struct vh_cli_state *state = cli->state;
    if (!vh_output_replaces(state->outputs[output], input))
        return VOXHOM_OK;
    return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                   "%s %s would replace the input %s; give the output another name",
                   state->output_options[output], vh_output_name(state->outputs[output]), input);
}

voxhom_status vh_cli_input(vh_cli *cli, const char *path)
{
    if (json_array_append_new(cli->state->inputs, json_string_nocheck(path)) != 0)
        return VH_NO_MEMORY(&cli->error, "the list of inputs");
    voxhom_status status = VOXHOM_OK;
    for (int i = 0; i < cli->state->output_count && !status; i++)
        status = check_apart(cli, i, path);
    return status;
}

voxhom_status vh_cli_output(vh_cli *cli, const char *option, const char *path, vh_output **output)
{
    struct vh_cli_state *state = cli->state;
    const int slot = state->output_count;
    *output = NULL;
    if (!path)
        return VOXHOM_OK;
    if (slot == VH_MAX_OUTPUTS)
        return VH_FAIL(&cli->error, VOXHOM_NO_MEMORY, "the tool has too many outputs");
    voxhom_status status = vh_output_open(path, &state->outputs[slot], &cli->error);
    if (status)
        return status;
    state->output_options[slot] = option;
    state->output_count = slot + 1;
    for (int i = 0; i < slot; i++)
        if (vh_outputs_collide(state->outputs[i], state->outputs[slot]))
            return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                           "%s %s and %s %s are the same file; give each output its own name",
                           state->output_options[i], vh_output_name(state->outputs[i]), option,
                           path);
    for (size_t i = 0; i < json_array_size(state->inputs) && !status; i++)
        status = check_apart(cli, slot, json_string_value(json_array_get(state->inputs, i)));
    if (status)
        return status;
    *output = state->outputs[slot];
    state->stdout_taken |= vh_output_is_stdout(*output);
    return VOXHOM_OK;
}

voxhom_status vh_cli_write_json(vh_cli *cli, vh_output *output, json_t *object)
{
    if (!output) {
        json_decref(object);
        return VOXHOM_OK;
    }
    json_t *all =
        json_pack("{s:i, s:s}", "format_version", VH_FIRST_FORMAT, "version", voxhom_version());
    const bool made = json_object_update_new(all, object) == 0 && !cli->state->remark_lost &&
                      json_object_set(all, "notes", cli->state->notes) == 0 &&
                      json_object_set(all, "warnings", cli->state->warnings) == 0;
    FILE *stream = vh_output_stream(output);
    /* A failed write is for the commit to word. */
    const bool dumped = made && (json_dumpf(all, stream, JSON_INDENT(2)) == 0 || ferror(stream));
    json_decref(all);
    if (!dumped)
        return VH_FAIL(&cli->error, VOXHOM_NO_MEMORY, "out of memory while writing %s",
                       vh_output_name(output));
    (void)fputc('\n', stream);
    vh_clear_progress(cli);
    return vh_output_commit(output, &cli->error);
}
