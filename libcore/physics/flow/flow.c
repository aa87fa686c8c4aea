#include "libcore/physics/flow/flow.h"
#include "libcore/physics/flow/materials.h"
#include "libcore/physics/flow/plan.h"
#include "libcore/physics/flow/problem.h"
#include "libcore/physics/flow/results.h"
#include "libcore/physics/loads.h"

VH_DECLARE_VARIANTS(vh_kernels, vh_flow_kernels);

static const vh_rule_kind *const rules[] = {&vh_flow_rule, NULL};

static const double *prescribed(const voxhom_options *options)
{
    return options->drop;
}

const vh_physics vh_flow = {
    .property = {.name = "permeability",
                 .title = "Permeability",
                 .symbol = "k",
                 .rule = "flow",
                 .rule_title = "Pore (1) or solid (0)",
                 .component_count = 3,
                 .components = vh_axis_names,
                 .load_name = "drop",
                 .response_name = "mean_velocity",
                 .default_tolerance = 1e-4,
                 .order = 2},
    .rules = rules,
    .path = "path through the pores",
    .least_bytes = 2,
    .prescribed = prescribed,
    .check = vh_flow_check,
    .model = vh_flow_model,
    .boundaries = vh_gradient_boundaries,
    .plan = vh_flow_plan,
    .solution_bytes = vh_flow_solution_bytes,
    .work_bytes = vh_flow_work_bytes,
    .monitor = vh_flow_monitor,
    .kernels = {VH_ALL_VARIANTS(vh_flow_kernels)},
    .describe = vh_flow_describe,
    .fields = &vh_flow_fields,
};
