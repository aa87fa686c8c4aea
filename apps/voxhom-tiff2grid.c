#include "apps/segment/segment.h"
#include "libcore/base/status.h"

#include <string.h>
#include <strings.h>

typedef struct {
    vh_segment_request segment;
    const char *output;
} request;

static voxhom_status open_output(vh_cli *cli, const char *path, vh_output **output)
{
    if (!path)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "the grid needs a place to go; add -o grid.vti");
    /* "-o *.tif" would put the grid over the first slice. */
    const char *ending = strrchr(path, '.');
    if (ending && (!strcasecmp(ending, ".tif") || !strcasecmp(ending, ".tiff")))
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "-o %s: the grid is a VTK file, and must not replace a scan or any input; "
                       "give a name that ends in .vti",
                       path);
    return vh_cli_output(cli, "-o", path, output);
}

static voxhom_status run(vh_cli *cli, void *context)
{
    const request *wanted = context;
    vh_output *output = NULL;
    vh_segmented made = {0};
    voxhom_status status = open_output(cli, wanted->output, &output);
    if (!status)
        status = vh_segment_scan(cli, &wanted->segment, output, &made);
    if (!status)
        status = vh_output_commit(output, &cli->error);
    if (!status && made.preview)
        status = vh_output_commit(made.preview, &cli->error);
    if (!status) {
        vh_print_segmented(cli, &made);
        vh_cli_print(cli, "wrote       %s%s%s\n", wanted->output, made.preview ? " and " : "",
                     made.preview ? wanted->segment.preview : "");
        status = vh_cli_write_json(cli, cli->json, vh_segmented_json(&made));
    }
    vh_segmented_release(&made);
    return status;
}

static const vh_option output_options[] = {
    {"output", 'o', "GRID.vti", "Where the grid goes", vh_take_text, offsetof(request, output)},
    {0}};

static const vh_example examples[] = {
    {"Denoise, segment, and look at the result",
     "voxhom-tiff2grid scan.tif --median 1 --threshold otsu --preview check.png -o grid.vti"},
    {"A folder of slices of a round core, in three phases",
     "voxhom-tiff2grid slices/ --crop cylinder --threshold 15000,28000 -o grid.vti"},
    {"A raw volume that is segmented already",
     "voxhom-tiff2grid rock.raw --raw 400x400x400:uint8 --voxel-size 5.3um -o grid.vti"},
    {0}};

int main(int argc, char **argv)
{
    request wanted = {.segment = VH_SEGMENT_REQUEST_INIT};
    const vh_option_group groups[] = {
        {"Output", output_options, &wanted}, VH_SEGMENT_GROUPS(&wanted.segment), {0}};
    const vh_tool tool = {.name = "voxhom-tiff2grid",
                          .usage = "SCAN... -o GRID.vti [OPTION...]",
                          .description =
                              "Segment a scan into a phase grid.\n"
                              "SCAN is a TIFF stack; a folder or a list of TIFF, PNG, BMP, JPEG or "
                              "DICOM slices; a volume (.vgi, .pcr, .mhd, .nrrd, .nii, .am, .vti, "
                              ".vtk, .h5, .npy, .mat); or a raw file.",
                          .groups = groups,
                          .examples = examples,
                          .operand = "a scan",
                          .many_operands = true,
                          .run = run};
    return vh_cli_main(&tool, argc, argv, &wanted);
}
