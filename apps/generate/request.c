#include "apps/generate/request.h"
#include "apps/segment/syntax.h"
#include "libcore/base/status.h"

#include <string.h>
#include <strings.h>

static voxhom_status take_size(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_size(text, place, error);
}

static voxhom_status take_voxel_size(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_voxel_size(text, place, error);
}

static voxhom_status take_axis(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_choice(vh_span_of(text), (const char *const[]){"x", "y", "z", NULL}, place,
                           error);
}

static voxhom_status take_seed(const char *text, void *place, voxhom_error *error)
{
    int64_t seed = 0;
    const voxhom_status status = vh_parse_integer(vh_span_of(text), 0, UINT32_MAX, &seed, error);
    *(uint32_t *)place = (uint32_t)seed;
    return status;
}

static voxhom_status take_from_0(const char *text, void *place, voxhom_error *error)
{
    const voxhom_status status = vh_take_number(text, place, error);
    if (!status && *(double *)place < 0)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give 0 or more");
    return status;
}

#define AT(member) offsetof(vh_generate_request, member)

const vh_option vh_generate_output_table[] = {
    {"output", 'o', "FILE", "A grid (.vti), or a blurred and noisy 16-bit stack (.tif)",
     vh_take_text, AT(output)},
    {0}};

const vh_option vh_shape_table[] = {
    {"size", 0, "NXxNYxNZ", "In voxels; N alone for a cube (default 64)", take_size,
     AT(shape.size)},
    {"fraction", 0, "F",
     "The volume fraction of label 1 (default 0.25; 0.5 for layers and checkerboard)",
     vh_take_number, AT(shape.fraction)},
    {"axis", 0, "x|y|z",
     "Cylinder, square and checkerboard run along it (default z); layers lie across it (default x)",
     take_axis, AT(shape.axis)},
    {"radius", 0, "R", "Of spheres and fibres, in voxels (default 1/12 and 1/32 of the edge)",
     vh_take_positive, AT(shape.radius)},
    {"length", 0, "L", "Of fibres, in voxels (default the edge)", vh_take_positive,
     AT(shape.length)},
    {"seed", 0, "S", "For the random shapes and the noise (default 1)", take_seed, AT(shape.seed)},
    {"voxel-size", 0, "H[,HY,HZ]", "To be stored in the file, with a unit: 1.3um", take_voxel_size,
     AT(voxel_size)},
    {0}};

const vh_option vh_scanner_table[] = {
    {"blur", 0, "SIGMA", "In voxels (default 0.7)", take_from_0, AT(scanner.blur)},
    {"noise", 0, "SHARE", "Its standard deviation, as a share of the contrast (default 0.12)",
     take_from_0, AT(scanner.noise)},
    {0}};

static voxhom_status find_shape(vh_cli *cli, vh_shape_kind *kind)
{
    static const char *const names[][4] = {
        [VH_SHAPE_SPHERE] = {"sphere"},
        [VH_SHAPE_CYLINDER] = {"cylinder"},
        [VH_SHAPE_LAYERS] = {"layers"},
        [VH_SHAPE_SQUARE] = {"square"},
        [VH_SHAPE_CHECKERBOARD] = {"checkerboard"},
        [VH_SHAPE_SPHERES] = {"spheres", "random-spheres"},
        [VH_SHAPE_FIBRES] = {"fibres", "fibers", "random-fibres", "random-fibers"}};
    for (*kind = 0; *kind <= VH_SHAPE_FIBRES; (*kind)++)
        for (int i = 0; i < 4 && names[*kind][i]; i++)
            if (vh_span_is(vh_span_of(cli->operands[0]), names[*kind][i]))
                return VOXHOM_OK;
    return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                   "there is no shape '%s'; give sphere, cylinder, layers, square, checkerboard, "
                   "spheres or fibres",
                   cli->operands[0]);
}

static voxhom_status refuse_unused(vh_cli *cli, const vh_generate_request *request)
{
    const vh_shape_kind kind = request->shape.kind;
    const struct {
        const char *name, *use;
        bool applies;
    } options[] = {{"axis", "cylinder, layers, square and checkerboard",
                    kind != VH_SHAPE_SPHERE && kind < VH_SHAPE_SPHERES},
                   {"radius", "spheres and fibres", kind >= VH_SHAPE_SPHERES},
                   {"length", "fibres", kind == VH_SHAPE_FIBRES},
                   {"blur", "a stack (-o FILE.tif)", request->is_scan},
                   {"noise", "a stack (-o FILE.tif)", request->is_scan}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (!options[i].applies && vh_cli_given(cli, options[i].name))
            return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT, "--%s is for %s only; leave it out",
                           options[i].name, options[i].use);
    return VOXHOM_OK;
}

voxhom_status vh_generate_resolve(vh_cli *cli, vh_generate_request *request)
{
    vh_shape_options *shape = &request->shape;
    const voxhom_status status = find_shape(cli, &shape->kind);
    if (status)
        return status;
    const char *ending = request->output ? strrchr(request->output, '.') : NULL;
    request->is_scan = ending && (!strcasecmp(ending, ".tif") || !strcasecmp(ending, ".tiff"));
    if (!request->is_scan && (!ending || strcasecmp(ending, ".vti") != 0))
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "give -o FILE.vti for a grid, or -o FILE.tif for a grey stack");
    if (shape->kind == VH_SHAPE_LAYERS && !vh_cli_given(cli, "axis"))
        shape->axis = 0;
    if ((shape->kind == VH_SHAPE_LAYERS || shape->kind == VH_SHAPE_CHECKERBOARD) &&
        !vh_cli_given(cli, "fraction"))
        shape->fraction = 0.5;
    request->scanner.seed = shape->seed;
    return refuse_unused(cli, request);
}
