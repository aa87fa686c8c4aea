/* The stiffness, and what an engineer reads from it. */
#include "libcore/physics/elasticity/results.h"
#include "libcore/physics/elasticity/bounds.h"
#include "libcore/physics/elasticity/solids.h"

#include <math.h>

const char *const vh_voigt_names[] = {"xx", "yy", "zz", "yz", "xz", "xy", NULL};
static const char *const modulus_names[] = {"bulk", "shear", "young", "poisson"};

/* In the model's unit, with NaN for what the loads do not give. */
typedef struct {
    vh_voigt_matrix stiffness, compliance;
} material;

/* Loads of different blocks do not couple: a mirrored sample is orthotropic. */
static int block_of(const vh_job *job, int load)
{
    return job->options->boundary == VOXHOM_BC_PLATES && load > 2 ? load : 0;
}

static material material_of(const vh_job *job, const vh_findings *findings)
{
    material made;
    vh_voigt_matrix filled;
    bool lacks[6] = {false};
    for (int i = 0; i < 6; i++)
        lacks[block_of(job, i)] |=
            isnan(findings->matrix[i][i]) || job->options->sides == VOXHOM_SIDES_FREE;
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) {
            made.stiffness.of[i][j] = findings->matrix[i][j] / job->scale;
            filled.of[i][j] = block_of(job, i) != block_of(job, j) || lacks[block_of(job, i)]
                                  ? i == j
                                  : made.stiffness.of[i][j];
        }
    made.compliance = vh_voigt_inverse(&filled);
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            if (block_of(job, i) != block_of(job, j) || lacks[block_of(job, i)])
                made.compliance.of[i][j] = NAN;
    return made;
}

static void list_matrix(vh_quantities *all, const char *name, const char *title,
                        vh_voigt_matrix matrix, double factor)
{
    for (int i = 0; i < 36; i++)
        matrix.of[i / 6][i % 6] *= factor;
    vh_null_if_unknown(
        vh_add_matrix(all, name, title, 6, vh_voigt_names, (const double *)matrix.of, 6));
}

static void list_moduli(const vh_job *job, const vh_findings *findings,
                        const vh_voigt_matrix *compliance, vh_quantities *all)
{
    static const char *const pulls[] = {"pulled along x", "pulled along y", "pulled along z"};
    double young[3], shear[3], poisson[3][3];
    for (int i = 0; i < 3; i++) {
        young[i] = job->options->sides == VOXHOM_SIDES_FREE ? findings->matrix[i][i]
                                                            : job->scale / compliance->of[i][i];
        shear[i] = job->scale / compliance->of[3 + i][3 + i];
        for (int j = 0; j < 3; j++)
            poisson[i][j] = i == j ? NAN : -compliance->of[j][i] / compliance->of[i][i];
    }
    vh_null_if_unknown(
        vh_add_list(all, "young_modulus", "Young's modulus", 3, vh_axis_names, young));
    vh_null_if_unknown(
        vh_add_list(all, "shear_modulus", "Shear modulus", 3, vh_voigt_names + 3, shear));
    voxhom_quantity *ratios = vh_add_matrix(all, "poisson_ratio", "Poisson's ratio", 3,
                                            vh_axis_names, (const double *)poisson, 3);
    ratios->row_names = pulls;
    vh_null_if_unknown(ratios);
}

static void list_isotropic(vh_quantities *all, const char *name, const char *title, int count,
                           const char *const *names, const vh_isotropic *media)
{
    double values[3][4];
    for (int i = 0; i < count; i++) {
        values[i][0] = media[i].bulk;
        values[i][1] = media[i].shear;
        values[i][2] = vh_young_of(media[i]);
        values[i][3] = vh_poisson_of(media[i]);
    }
    voxhom_quantity *table =
        vh_add_table(all, name, title, count, names, 4, modulus_names, (const double *)values);
    vh_null_if_unknown(table);
}

static void list_averages(const vh_job *job, const material *own, vh_quantities *all)
{
    static const char *const names[] = {"voigt", "reuss", "hill"};
    vh_isotropic media[3] = {vh_voigt_average(&own->stiffness), vh_reuss_average(&own->compliance)};
    bool is_complete = true;
    for (int i = 0; i < 6; i++)
        is_complete &= !isnan(own->compliance.of[i][i]);
    media[2] =
        (vh_isotropic){(media[0].bulk + media[1].bulk) / 2, (media[0].shear + media[1].shear) / 2};
    const double factor = is_complete ? job->scale : NAN;
    for (int i = 0; i < 3; i++)
        media[i] = (vh_isotropic){factor * media[i].bulk, factor * media[i].shear};
    list_isotropic(all, "isotropic", "Isotropic averages", 3, names, media);
}

/* By Levin's theorem, from the stresses under the unit loads. */
static void list_expansion(const vh_job *job, const vh_findings *findings,
                           const vh_voigt_matrix *compliance, vh_quantities *all)
{
    const vh_solids *solids = job->model;
    double expansion[6];
    for (int i = 0; i < 6; i++) {
        const bool is_known = block_of(job, i) == 0 && isfinite(compliance->of[i][i]);
        expansion[i] = !is_known ? NAN : i < 3 ? solids->mean_expansion[i] : 0;
        for (int j = 0; j < 6; j++)
            if (block_of(job, j) == 0 && isfinite(compliance->of[j][j]))
                expansion[i] += compliance->of[i][j] * findings->coupling[j] / job->scale;
    }
    vh_null_if_unknown(
        vh_add_list(all, "expansion", "Thermal expansion", 6, vh_voigt_names, expansion));
}

static void list_bounds(const vh_job *job, double range[2][VH_MOST_LOADS], vh_quantities *all)
{
    static const char *const ends[] = {"lower", "upper"};
    const bool is_free = job->options->sides == VOXHOM_SIDES_FREE;
    const char *const *names = is_free ? vh_axis_names : vh_voigt_names;
    vh_add_list(all, "reuss", "Reuss lower bound", is_free ? 3 : 6, names, range[0]);
    vh_add_list(all, "voigt", "Voigt upper bound", is_free ? 3 : 6, names, range[1]);
    vh_isotropic media[2] = {{NAN, NAN}, {NAN, NAN}};
    const int64_t *size = job->sample->grid->size;
    if (!is_free && size[0] > 1 && size[1] > 1 && size[2] > 1)
        vh_elasticity_hashin_shtrikman(job, &media[0], &media[1]);
    double values[2][3];
    for (int i = 0; i < 2; i++) {
        values[i][0] = media[i].bulk;
        values[i][1] = media[i].shear;
        values[i][2] = vh_young_of(media[i]);
    }
    vh_null_if_unknown(vh_add_table(all, "hashin_shtrikman", "Hashin-Shtrikman, if isotropic", 2,
                                    ends, 3, modulus_names, (const double *)values));
}

void vh_elasticity_describe(const vh_job *job, const vh_findings *findings, vh_quantities *all,
                            voxhom_result *result, double range[2][VH_MOST_LOADS])
{
    const vh_solids *solids = job->model;
    const bool is_free = job->options->sides == VOXHOM_SIDES_FREE;
    const material own = material_of(job, findings);
    list_matrix(all, "stiffness", "Stiffness C (Voigt order)", own.stiffness,
                is_free ? NAN : job->scale);
    list_matrix(all, "compliance", "Compliance S", own.compliance, 1 / job->scale);
    list_moduli(job, findings, &own.compliance, all);
    list_averages(job, &own, all);
    if (solids->expand)
        list_expansion(job, findings, &own.compliance, all);
    vh_reuss_and_voigt(job, findings->straight, range[0], range[1]);
    list_bounds(job, range, all);

    result->porosity = solids->map.empty >= 0 ? solids->of[solids->map.empty].fraction : 0;
    const uint64_t hidden = result->porosity > 0 ? 0 : VH_ALL_HIDDEN;
    vh_add_list(all, "connected_fraction", "Solid that carries load", is_free ? 3 : 6,
                is_free ? vh_axis_names : vh_voigt_names, findings->connected)
        ->hidden = hidden;
    vh_add_number(all, "porosity", "Porosity", result->porosity)->hidden = hidden;
}
