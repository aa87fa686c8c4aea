#include "apps/generate/generate.h"

static voxhom_status run(vh_cli *cli, void *request)
{
    const voxhom_status status = vh_generate_resolve(cli, request);
    return status ? status : vh_generate(cli, request);
}

static const vh_example examples[] = {
    {"A sphere that fills a quarter of its cell",
     "voxhom-generate sphere --size 32 --fraction 0.25 -o sphere.vti"},
    {"Fibres as a scanner would see them",
     "voxhom-generate fibres --size 96x96x48 --fraction 0.15 --seed 7 -o scan.tif"},
    {0}};

int main(int argc, char **argv)
{
    vh_generate_request request = VH_GENERATE_REQUEST_INIT;
    const vh_option_group groups[] = {{"Output", vh_generate_output_table, &request},
                                      {"Shape", vh_shape_table, &request},
                                      {"Grey stack", vh_scanner_table, &request},
                                      {0}};
    const vh_tool tool = {
        .name = "voxhom-generate",
        .usage = "SHAPE -o GRID.vti|SCAN.tif [OPTION...]",
        .description = "Make a test geometry, as a phase grid or as a noisy grey stack.\n"
                       "SHAPE is sphere, cylinder, layers, square, checkerboard, spheres or "
                       "fibres; the last two are random and may overlap. Each is label 1 in a "
                       "periodic matrix of label 0.",
        .groups = groups,
        .examples = examples,
        .operand = "a shape",
        .run = run};
    return vh_cli_main(&tool, argc, argv, &request);
}
