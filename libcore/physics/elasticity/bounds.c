#include "libcore/physics/elasticity/bounds.h"
#include "libcore/physics/elasticity/solids.h"

#include <math.h>

void vh_reuss_and_voigt(const vh_job *job, double straight, double lower[6], double upper[6])
{
    const vh_solids *solids = job->model;
    const bool is_free = job->options->sides == VOXHOM_SIDES_FREE,
               is_mirrored = job->options->boundary == VOXHOM_BC_PLATES && !is_free;
    vh_voigt_matrix stiffness = {0}, compliance = {0};
    bool has_pores = false;
    for (int m = 0; m < solids->map.count; m++) {
        const vh_solid *solid = &solids->of[m];
        has_pores |= m == solids->map.empty && solid->fraction > 0;
        for (int i = 0; i < 6 && m != solids->map.empty; i++)
            for (int j = 0; j < 6; j++) {
                const double weight =
                    is_mirrored && i != j && (i > 2 || j > 2) ? 0 : solid->fraction;
                stiffness.of[i][j] += weight * solid->stiffness.of[i][j];
                compliance.of[i][j] += weight * solid->compliance.of[i][j];
            }
    }
    const vh_voigt_matrix inverse = vh_voigt_inverse(is_free ? &stiffness : &compliance);
    for (int i = 0; i < 6; i++) {
        const bool is_across_core =
            job->options->has_outside && job->options->loads && !(job->options->loads >> i & 1);
        /* The uniform stress fits only into a core's straight rows. */
        const double uniform =
            is_free ? straight * straight / compliance.of[i][i] : inverse.of[i][i];
        lower[i] = has_pores || is_across_core ? 0 : job->scale * uniform;
        upper[i] = job->scale * (is_free ? 1 / inverse.of[i][i] : stiffness.of[i][i]);
    }
}

/* 1 / <1 / (modulus + shift)> - shift for both moduli, written without the subtraction. */
static vh_isotropic embed_in(const vh_job *job, vh_isotropic medium)
{
    const vh_solids *solids = job->model;
    if (medium.shear == 0)
        return medium;
    const vh_isotropic shift = {4 * medium.shear / 3, medium.shear / 6 *
                                                          (9 * medium.bulk + 8 * medium.shear) /
                                                          (medium.bulk + 2 * medium.shear)};
    vh_isotropic sums = {0, 0}, weights = {0, 0};
    for (int m = 0; m < solids->map.count; m++) {
        const vh_isotropic own = vh_voigt_average(&solids->of[m].stiffness);
        const vh_isotropic weight = {solids->of[m].fraction / (own.bulk + shift.bulk),
                                     solids->of[m].fraction / (own.shear + shift.shear)};
        sums = (vh_isotropic){sums.bulk + weight.bulk * own.bulk,
                              sums.shear + weight.shear * own.shear};
        weights = (vh_isotropic){weights.bulk + weight.bulk, weights.shear + weight.shear};
    }
    return (vh_isotropic){sums.bulk / weights.bulk * job->scale,
                          sums.shear / weights.shear * job->scale};
}

/* In Walpole's form, which holds where the stiffest phase in shear is not so in bulk. */
void vh_elasticity_hashin_shtrikman(const vh_job *job, vh_isotropic *lower, vh_isotropic *upper)
{
    const vh_solids *solids = job->model;
    vh_isotropic least = {INFINITY, INFINITY}, greatest = {0, 0};
    for (int m = 0; m < solids->map.count; m++) {
        const vh_isotropic own = vh_voigt_average(&solids->of[m].stiffness);
        if (solids->of[m].fraction == 0)
            continue;
        least = (vh_isotropic){fmin(least.bulk, own.bulk), fmin(least.shear, own.shear)};
        greatest = (vh_isotropic){fmax(greatest.bulk, own.bulk), fmax(greatest.shear, own.shear)};
    }
    *lower = solids->are_isotropic ? embed_in(job, least) : (vh_isotropic){NAN, NAN};
    *upper = solids->are_isotropic ? embed_in(job, greatest) : (vh_isotropic){NAN, NAN};
}
