/* The options of a solve, and what can be checked of them without a grid. */
#include "libcore/solver/options.h"
#include "apps/solve/materials.h"
#include "libcore/base/status.h"
#include "libcore/physics/loads.h"
#include "libcore/solver/properties.h"

#include <string.h>

#define TAKE_CHOICE(kind)                                                                          \
    static voxhom_status take_##kind(const char *text, void *place, voxhom_error *error)           \
    {                                                                                              \
        _Static_assert(sizeof(voxhom_##kind) == sizeof(int), "it is stored as an int");            \
        return vh_parse_choice(vh_span_of(text), vh_##kind##_names, place, error);                 \
    }
TAKE_CHOICE(boundary)
TAKE_CHOICE(sides)
TAKE_CHOICE(scheme)
TAKE_CHOICE(method)
TAKE_CHOICE(preconditioner)
TAKE_CHOICE(stop)

static voxhom_status take_loads(const char *text, void *place, voxhom_error *error)
{
    vh_solve_request *request = place;
    const size_t used = strlen(request->loads), room = sizeof request->loads - used;
    if (!*text ||
        (size_t)snprintf(request->loads + used, room, "%s%s", used ? "," : "", text) >= room)
        return VH_REFUSE("name each load once, as in x,z");
    return VOXHOM_OK;
}

static voxhom_status take_load(const char *text, double *load, int components, const char *example,
                               voxhom_error *error)
{
    int count = 0;
    const voxhom_status status =
        vh_parse_numbers(vh_span_of(text), load, components, &count, error);
    if (!status && (count != components || vh_length_of(load, components) == 0))
        return VH_REFUSE("give %s numbers, not all 0, like %s", components == 3 ? "three" : "six",
                         example);
    return status;
}

static voxhom_status take_e0(const char *text, void *place, voxhom_error *error)
{
    return take_load(text, place, 3, "1,0,0.5", error);
}

static voxhom_status take_strain(const char *text, void *place, voxhom_error *error)
{
    return take_load(text, place, 6, "0,0,-0.01,0,0,0", error);
}

static voxhom_status take_outside(const char *text, void *place, voxhom_error *error)
{
    voxhom_options *options = place;
    int64_t label = 0;
    const voxhom_status status = vh_parse_integer(vh_span_of(text), 0, UINT16_MAX, &label, error);
    options->outside_label = (int)label;
    options->has_outside = true;
    return status;
}

#define AT(member) offsetof(vh_solve_request, member)

const vh_option vh_problem_options[] = {
    {"bc", 0, "periodic|plates",
     "Boundary conditions. periodic (default): the grid is a unit cell. plates: fixed potential, "
     "displacement or pressure (Dirichlet conditions) on two opposite faces, as in a laboratory; "
     "use this for a scan",
     take_boundary, AT(options.boundary)},
    {"sides", 0, "sealed|periodic|free",
     "The other four faces, with plates. sealed (default): no flux crosses them (Neumann "
     "conditions), and a solid is confined. free: a compression test, for Young's modulus",
     take_sides, AT(options.sides)},
    {"load", 0, "AXES...",
     "The directions to solve: x,y,z, or for stiffness the strains xx,yy,zz,yz,xz,xy; default all",
     take_loads, 0},
    {0}};

const vh_option vh_sample_options[] = {
    {"e0", 0, "EX,EY,EZ",
     "Prescribe the mean field (minus the gradient of the potential), in place of --load", take_e0,
     AT(options.e0)},
    {"strain", 0, "XX,YY,ZZ,YZ,XZ,XY", "Prescribe the mean strain, with engineering shear strains",
     take_strain, AT(options.strain)},
    {"drop", 0, "DX,DY,DZ", "Prescribe the pressure drop per length, divided by the viscosity",
     take_e0, AT(options.drop)},
    {"outside", 0, "LABEL",
     "The label of the voxels around a cylindrical core. They are left out of the volume and the "
     "cross-section. Needs --bc plates, along the core's axis",
     take_outside, AT(options)},
    {"bounds", 0, NULL,
     "Also compute lower and upper bounds on the exact conductivity of the voxel geometry",
     vh_take_flag, AT(options.bounds)},
    {0}};

const vh_option vh_method_options[] = {
    {"scheme", 0, "auto|fv|fe|spectral",
     "Finite volumes, finite elements or trigonometric collocation; auto takes fv, or fe for "
     "stiffness, fibres and off-diagonal entries",
     take_scheme, AT(options.scheme)},
    {"precond", 0, "auto|fft|multigrid",
     "The preconditioner; it changes time and memory, not the result", take_preconditioner,
     AT(options.preconditioner)},
    {"tol", 0, "T",
     "Iterate until the estimated error of entry Aij is at most T sqrt(Aii Ajj); default 1e-6 for "
     "conductivity, else 1e-4",
     vh_take_positive, AT(options.tolerance)},
    {"stop", 0, "tensor|residual", "With residual, stop at a relative residual of T instead",
     take_stop, AT(options.stop)},
    {"max-iterations", 0, "N", "Stop a load after N iterations, and exit with status 3",
     vh_take_count, AT(options.max_iterations)},
    {"method", 0, "cg|basic|cg-ls|bicg",
     "Conjugate gradients (default). For comparison: the basic scheme of Moulinec and Suquet, or "
     "CG or BiCG on the Lippmann-Schwinger equation",
     take_method, AT(options.method)},
    {"omega", 0, "W", "The reference medium of those three is (1-W) kmin + W kmax; default 0.5",
     vh_take_number, AT(options.omega)},
    {0}};

const vh_option vh_array_options[] = {{"array", 0, "NAME",
                                       "The array that holds the labels, in a .vti with several",
                                       vh_take_text, AT(array)},
                                      {0}};

voxhom_status vh_solve_check(vh_cli *cli, vh_solve_request *request)
{
    voxhom_options *options = &request->options;
    options->threads = cli->threads;
    voxhom_status status = vh_read_material_files(cli, request);
    if (status)
        return status;
    const vh_rule_kind *needed = vh_physics_of(&request->materials)->rules[0];
    if (!vh_rules_have(&request->materials, needed))
        return VH_FAIL(
            &cli->error, VOXHOM_BAD_ARGUMENT,
            "no %s is given; give each label one, as in %s%s (voxhom-info lists the labels)",
            needed->noun, needed->example,
            request->materials.chosen
                ? ""
                : "; or use --elastic for the stiffness, or --flow for the permeability");
    if (vh_cli_given(cli, "sides") && options->boundary != VOXHOM_BC_PLATES &&
        options->sides == VOXHOM_SIDES_SEALED)
        return VH_FAIL(&cli->error, VOXHOM_BAD_ARGUMENT,
                       "--sides sealed needs plates; add --bc plates, or leave --sides out");
    status = *request->loads ? voxhom_materials_loads(&request->materials, request->loads,
                                                      &options->loads, &cli->error)
                             : VOXHOM_OK;
    return status ? status : vh_check_problem(&request->materials, options, &cli->error);
}

bool vh_is_prescribed(const vh_solve_request *request)
{
    const vh_physics *physics = vh_physics_of(&request->materials);
    return vh_length_of(physics->prescribed(&request->options), physics->property.component_count) >
           0;
}

void vh_solve_request_release(vh_solve_request *request)
{
    vh_rules_release(&request->materials);
}
