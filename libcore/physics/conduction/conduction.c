#include "libcore/physics/conduction/conduction.h"
#include "libcore/physics/conduction/materials.h"
#include "libcore/physics/conduction/plan.h"
#include "libcore/physics/conduction/problem.h"
#include "libcore/physics/conduction/results.h"
#include "libcore/physics/loads.h"

VH_DECLARE_VARIANTS(vh_kernels, vh_conduction_kernels);

static const vh_rule_kind *const rules[] = {&vh_conductivity_rule,
                                            &vh_conductivity_map,
                                            &vh_fibre_rule,
                                            &vh_porosity_rule,
                                            &vh_porosity_map,
                                            &vh_interface_rule,
                                            NULL};

static const double *prescribed(const voxhom_options *options)
{
    return options->e0;
}

const vh_physics vh_conduction = {
    .property = {.name = "conductivity",
                 .title = "Conductivity",
                 .symbol = "K",
                 .rule = "conductivity",
                 .rule_title = "Conductivity",
                 .component_count = 3,
                 .components = vh_axis_names,
                 .load_name = "e0",
                 .response_name = "mean_j",
                 .default_tolerance = 1e-6,
                 .order = 1},
    .rules = rules,
    .path = "conducting path",
    .least_bytes = 17, /* a label, and four vectors in single precision */
    .has_methods = true,
    .prescribed = prescribed,
    .check = vh_conduction_check,
    .model = vh_conduction_model,
    .boundaries = vh_gradient_boundaries,
    .plan = vh_conduction_plan,
    .solution_bytes = vh_conduction_solution_bytes,
    .work_bytes = vh_conduction_work_bytes,
    .monitor = vh_conduction_monitor,
    .kernels = {VH_ALL_VARIANTS(vh_conduction_kernels)},
    .bracket = vh_conduction_bracket,
    .describe = vh_conduction_describe,
    .fields = &vh_conduction_fields,
};
