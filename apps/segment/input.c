#include "apps/segment/input.h"
#include "filters/values.h"
#include "libcore/base/memory.h"
#include "libcore/base/status.h"

#include <stdlib.h>
#include <string.h>

static voxhom_status read_rows(void *scan, int64_t z, int64_t first_row, int64_t rows, void *values,
                               voxhom_error *error)
{
    return vh_scan_read(scan, z, first_row, rows, values, error);
}

voxhom_status vh_open_scan_input(vh_cli *cli, const vh_segment_request *request,
                                 vh_scan_input *input)
{
    *input = (vh_scan_input){0};
    voxhom_status status = vh_scan_open(cli->operands, (size_t)cli->operand_count, &request->scan,
                                        &input->scan, &cli->error);
    if (status)
        return status;
    const vh_scan_info *info = input->info = vh_scan_describe(input->scan);
    for (size_t i = 0; i < info->file_count && !status; i++)
        status = vh_cli_input(cli, info->files[i]);
    for (size_t i = 0; i < info->note_count && !status; i++)
        (info->notes[i].is_warning ? vh_cli_warn : vh_cli_note)(cli, "%s", info->notes[i].text);

    input->source = (voxhom_source){
        {info->size[0], info->size[1], info->size[2]}, info->type, read_rows, input->scan};
    const bool is_typed = request->scan.has_voxel_size;
    memcpy(input->voxel_size, is_typed ? request->voxel_size : info->voxel_size,
           sizeof input->voxel_size);
    input->voxel_size_source = is_typed ? "--voxel-size" : info->voxel_size_source;
    input->in_micrometres = is_typed || info->in_micrometres;
    return status;
}

voxhom_status vh_start_segmenter(vh_cli *cli, const voxhom_source *source,
                                 voxhom_filter_options options, double reserved,
                                 voxhom_segmenter **segmenter)
{
    const vh_memory memory = vh_memory_available();
    if (reserved >= (double)memory.bytes)
        return VH_FAIL(&cli->error, VOXHOM_NO_MEMORY,
                       "reading the slices needs %s of memory, and %s are available (%s); check "
                       "the size, crop the scan, or use fewer --threads",
                       vh_format_bytes(reserved).text, vh_format_bytes((double)memory.bytes).text,
                       memory.limit);
    options.memory_limit = memory.bytes - (uint64_t)reserved;
    options.spelling = VOXHOM_SPELL_COMMAND_LINE;
    options.progress = vh_cli_show_step;
    options.progress_context = cli;
    const voxhom_status status = voxhom_segmenter_create(source, &options, segmenter, &cli->error);
    if (status == VOXHOM_NO_MEMORY)
        vh_cli_extend_error(cli, " (the limit is %s)", memory.limit);
    return status;
}

voxhom_status vh_start_on_scan(vh_cli *cli, const vh_scan_input *input,
                               const voxhom_filter_options *options, voxhom_segmenter **segmenter)
{
    const double readers = (double)vh_least(cli->threads, input->source.size[2]);
    return vh_start_segmenter(
        cli, &input->source, *options,
        readers * (double)input->info->scratch_bytes + (double)input->info->held_bytes, segmenter);
}

voxhom_status vh_write_scan_command(vh_cli *cli, const vh_option *const *tables, FILE *stream)
{
    (void)fputs("voxhom-tiff2grid", stream);
    for (int i = 0; i < cli->operand_count; i++)
        vh_shell_add_path(stream, cli->operands[i]);
    for (; *tables; tables++) {
        char *typed = vh_cli_typed(cli, *tables);
        if (!typed)
            return VH_NO_MEMORY(&cli->error, "the command");
        (void)fputs(typed, stream);
        free(typed);
    }
    return VOXHOM_OK;
}
