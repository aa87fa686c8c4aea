/* The options that give the labels their materials, and the files that they name. */
#include "apps/solve/materials.h"
#include "libcore/base/status.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST_TABLE = 64 << 20
};

#define TAKE_RULES(kind)                                                                           \
    static voxhom_status take_##kind(const char *text, void *place, voxhom_error *error)           \
    {                                                                                              \
        return voxhom_materials_parse(place, #kind, text, error);                                  \
    }
TAKE_RULES(conductivity)
TAKE_RULES(fibre)
TAKE_RULES(interface)
TAKE_RULES(porosity)
TAKE_RULES(elastic)
TAKE_RULES(expansion)
TAKE_RULES(flow)

static voxhom_status take_property(const char *text, void *place, voxhom_error *error)
{
    return voxhom_materials_choose(place, text, error);
}

static voxhom_status take_area(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_choice(vh_span_of(text), vh_area_names, place, error);
}

static voxhom_status take_map(voxhom_materials *materials, const char *kind, const char *text,
                              const char **path, voxhom_error *error)
{
    if (vh_span_is(vh_span_of(text), "values") || (strchr(text, '=') && access(text, F_OK) != 0))
        return voxhom_materials_parse(materials, kind, text, error);
    *path = text;
    return VOXHOM_OK;
}

static voxhom_status take_k_map(const char *text, void *place, voxhom_error *error)
{
    vh_solve_request *request = place;
    return take_map(&request->materials, "k-map", text, &request->k_map, error);
}

static voxhom_status take_porosity_map(const char *text, void *place, voxhom_error *error)
{
    vh_solve_request *request = place;
    return take_map(&request->materials, "porosity-map", text, &request->porosity_map, error);
}

#define AT(member) offsetof(vh_solve_request, member)

const vh_option vh_material_options[] = {
    {"conductivity", 'k', "LABEL=K...",
     "The conductivity or diffusivity of a phase. LABEL is a number, a range like 90-255, or rest. "
     "K is one value, three (xx,yy,zz) or six (xx,yy,zz,yz,xz,xy), in any one unit; 0 insulates. "
     "Every label present needs one",
     take_conductivity, AT(materials)},
    {"elastic", 0, "LABEL=E,NU...",
     "For the stiffness: Young's modulus, in any one unit, and Poisson's ratio; or 21 numbers, the "
     "upper triangle of the 6 x 6 matrix row by row; or 0, an empty pore",
     take_elastic, AT(materials)},
    {"expansion", 0, "LABEL=ALPHA...",
     "With --elastic: the linear thermal expansion, one value or three (xx,yy,zz)", take_expansion,
     AT(materials)},
    {"flow", 0, "LABELS...",
     "For the permeability: the pores, as 0 or 0,2 or 90-255. All other labels are solid",
     take_flow, AT(materials)},
    {"materials", 0, "FILE.csv",
     "A table with a row for each label. Its columns are label, and k, or kxx kyy kzz [kyz kxz "
     "kxy], or kl kt; porosity; young and poisson; expansion",
     vh_take_text, AT(table)},
    {"property", 0, "conductivity|stiffness",
     "Which to compute, where that table has columns for both", take_property, AT(materials)},
    {"k-map", 0, "V=K,V=K|FILE.csv|values",
     "For grey values: K is linear between these points, and constant beyond them. With values, "
     "the image holds conductivities",
     take_k_map, 0},
    {"fibre", 0, "LABEL=KL,KT...",
     "Conductivity along and across the fibres, whose directions are found from the image",
     take_fibre, AT(materials)},
    {"directions", 0, "FILE.vti", "Take the fibres' directions from this array of vectors instead",
     vh_take_text, AT(directions)},
    {"interface", 0, "A:B=R...",
     "Contact (Kapitza) resistance between labels A and B, in m^2 K/W or Ohm m^2 with K in SI "
     "units. Without a voxel size, in voxel edges divided by K's unit. inf insulates",
     take_interface, AT(materials)},
    {"interface-area", 0, "true|voxel",
     "The resistance acts on the smooth surface (default), or on the voxels' faces", take_area,
     AT(options.interface_area)},
    {"porosity", 0, "LABEL=P...",
     "The porosity of a microporous phase, such as an electrode's binder", take_porosity,
     AT(materials)},
    {"porosity-map", 0, "V=P,V=P|FILE.csv",
     "The porosity by grey value, linear between these points", take_porosity_map, 0},
    {0}};

static voxhom_status read_table(vh_cli *cli, voxhom_materials *materials, const char *kind,
                                const char *path)
{
    if (!path)
        return VOXHOM_OK;
    voxhom_status status = vh_cli_input(cli, path);
    if (status)
        return status;
    FILE *file = fopen(path, "rbe");
    char *bytes = file ? malloc(LARGEST_TABLE) : NULL;
    const size_t length = bytes ? fread(bytes, 1, LARGEST_TABLE, file) : 0;
    voxhom_error cause;
    if (!bytes || ferror(file))
        status =
            VH_FAIL(&cause, VOXHOM_IO_FAILED, "cannot read it: %s; give a CSV file%s",
                    strerror(errno), strchr(kind, '-') ? ", or points such as 100=1,200=0" : "");
    else if (length == LARGEST_TABLE)
        status = VH_FAIL(&cause, VOXHOM_BAD_DATA, "it is too large for a table; give a CSV file");
    else
        status = voxhom_materials_read(materials, kind, bytes, length, &cause);
    free(bytes);
    if (file)
        (void)fclose(file);
    return status ? VH_FAIL(&cli->error, status, "--%s %s: %s", kind, path, cause.message)
                  : VOXHOM_OK;
}

voxhom_status vh_read_material_files(vh_cli *cli, vh_solve_request *request)
{
    voxhom_status status = read_table(cli, &request->materials, "k-map", request->k_map);
    if (!status)
        status = read_table(cli, &request->materials, "porosity-map", request->porosity_map);
    if (!status)
        status = read_table(cli, &request->materials, "materials", request->table);
    return status || !request->directions ? status : vh_cli_input(cli, request->directions);
}
