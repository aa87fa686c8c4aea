#include "apps/info/info.h"
#include "io/vtk/grid_file.h"
#include "libcore/base/status.h"

typedef struct {
    vh_segment_request scan;
    const char *array;
} request;

static voxhom_status run(vh_cli *cli, void *context)
{
    request *wanted = context;
    const bool is_vti = !wanted->scan.scan.raw && vh_is_grid_file(cli->operands[0]);
    const vh_vti_content content =
        is_vti ? vh_grid_file_content(cli->operands[0], wanted->array) : VH_GREY_VALUES;
    const bool is_grid =
        content == VH_OWN_GRID || (content == VH_FOREIGN_LABELS && !vh_segment_option_given(cli));
    const char *misfit = is_grid                    ? vh_segment_option_given(cli)
                         : wanted->array && !is_vti ? "array"
                                                    : NULL;
    if (wanted->array)
        wanted->scan.scan.dataset = wanted->array;
    if (misfit)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "--%s does not apply to the %s %s; leave it out", misfit,
                       is_grid ? "grid" : "scan", cli->operands[0]);
    if (is_grid && cli->operand_count > 1)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT, "%s is a grid; give one at a time",
                       cli->operands[0]);
    return is_grid ? vh_info_of_grid(cli, wanted->array) : vh_info_of_scan(cli, &wanted->scan);
}

static const vh_option grid_options[] = {{"array", 0, "NAME",
                                          "The array of labels, in a .vti that has several",
                                          vh_take_text, offsetof(request, array)},
                                         {0}};

static const vh_example examples[] = {
    {"Size, voxel size, histogram and suggested thresholds", "voxhom-info scan.tif"},
    {"The same for a part of a folder of slices", "voxhom-info slices/ --crop :,:,100:200"},
    {"The phases of a grid, for a script", "voxhom-info grid.vti --json -"},
    {0}};

int main(int argc, char **argv)
{
    request wanted = {.scan = VH_SEGMENT_REQUEST_INIT};
    const vh_option_group groups[] = {{"Reading a scan", vh_reading_options, &wanted.scan},
                                      {NULL, vh_crop_options, &wanted.scan},
                                      {"Reading a grid", grid_options, &wanted},
                                      {0}};
    const vh_tool tool = {.name = "voxhom-info",
                          .usage = "SCAN...|GRID [OPTION...]",
                          .description = "Say what is in a scan or a grid, and what to do next.",
                          .groups = groups,
                          .examples = examples,
                          .operand = "a scan or a grid",
                          .many_operands = true,
                          .run = run};
    return vh_cli_main(&tool, argc, argv, &wanted);
}
