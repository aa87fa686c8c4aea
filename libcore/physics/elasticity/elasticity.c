#include "libcore/physics/elasticity/elasticity.h"
#include "libcore/physics/elasticity/plan.h"
#include "libcore/physics/elasticity/problem.h"
#include "libcore/physics/elasticity/results.h"
#include "libcore/physics/elasticity/solids.h"

VH_DECLARE_VARIANTS(vh_kernels, vh_elasticity_kernels);

static const vh_rule_kind *const rules[] = {&vh_elastic_rule, &vh_expansion_rule, NULL};

static const double *prescribed(const voxhom_options *options)
{
    return options->strain;
}

const vh_physics vh_elasticity = {
    .property = {.name = "stiffness",
                 .title = "Stiffness",
                 .symbol = "C",
                 .rule = "elastic",
                 .rule_title = "Young's modulus, Poisson's ratio",
                 .component_count = 6,
                 .components = vh_voigt_names,
                 .load_name = "strain",
                 .response_name = "mean_stress",
                 .default_tolerance = 1e-4,
                 .order = 1},
    .rules = rules,
    .path = "solid path",
    .least_bytes = 49, /* a label, and four displacements in single precision */
    .has_free_sides = true,
    .prescribed = prescribed,
    .check = vh_elasticity_check,
    .model = vh_elasticity_model,
    .boundaries = vh_elasticity_boundaries,
    .plan = vh_elasticity_plan,
    .solution_bytes = vh_elasticity_solution_bytes,
    .work_bytes = vh_elasticity_work_bytes,
    .monitor = vh_elasticity_monitor,
    .kernels = {VH_ALL_VARIANTS(vh_elasticity_kernels)},
    .describe = vh_elasticity_describe,
    .fields = &vh_elasticity_fields,
};
