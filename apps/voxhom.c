#include "apps/pipeline/pipeline.h"

static const vh_option output_options[] = {
    {"output", 'o', "DIR", "The folder for the results, which is made if need be", vh_take_text,
     offsetof(vh_folder, path)},
    {"no-fields", 0, NULL, "Leave out fields.vti, the large file", vh_take_flag,
     offsetof(vh_folder, no_fields)},
    {"no-uncertainty", 0, NULL,
     "Leave out the best estimate and the errors, which take further solves", vh_take_flag,
     offsetof(vh_folder, no_uncertainty)},
    {0}};

static const vh_example examples[] = {
    {"A grey scan of fibres in air",
     "voxhom scan.tif --median 1 --threshold otsu -k 0=0.026 -k 1=12 --bc plates -o results"},
    {"The tortuosity of a rock's pores, label 0, along z",
     "voxhom rock.tif -k 0=1 -k rest=0 --bc plates --load z -o rock"},
    {"Its permeability",
     "voxhom rock.tif --voxel-size 5.3um --flow 0 --bc plates --load z -o flow"},
    {"Its stiffness, with empty pores and quartz of 94.5 GPa",
     "voxhom rock.tif --elastic 0=0 --elastic rest=94.5,0.074 --bc plates -o stiffness"},
    {"The same grid again, with other conductivities",
     "voxhom results/grid.vti -k 0=0.2 -k 1=12 --no-fields -o resin"},
    {0}};

static voxhom_status run(vh_cli *cli, void *request)
{
    return vh_run_pipeline(cli, request);
}

int main(int argc, char **argv)
{
    vh_pipeline_request wanted = {.segment = VH_SEGMENT_REQUEST_INIT,
                                  .solve = VH_SOLVE_REQUEST_INIT};
    const vh_option_group groups[] = {{"Output", output_options, &wanted.folder},
                                      {"Materials", vh_material_options, &wanted.solve},
                                      {"Problem", vh_problem_options, &wanted.solve},
                                      {NULL, vh_sample_options, &wanted.solve},
                                      VH_SEGMENT_GROUPS(&wanted.segment),
                                      {"Reading a grid", vh_array_options, &wanted.solve},
                                      {"Method", vh_method_options, &wanted.solve},
                                      {0}};
    const vh_tool tool = {
        .name = "voxhom",
        .usage = "SCAN...|GRID MATERIALS -o DIR [OPTION...]",
        .description = "Take a scan to its conductivity, stiffness or permeability, with a report "
                       "and a ParaView scene.\n"
                       "Does the work of voxhom-tiff2grid and voxhom-solve, and writes grid.vti, "
                       "result.json, fields.vti, report.html and view.py.",
        .groups = groups,
        .examples = examples,
        .operand = "a scan or a grid",
        .many_operands = true,
        .run = run};
    const int status = vh_cli_main(&tool, argc, argv, &wanted);
    vh_solve_request_release(&wanted.solve);
    vh_folder_tidy(&wanted.folder);
    return status;
}
