#include "libcore/solver/load_list.h"
#include "libcore/physics/loads.h"

#include <math.h>
#include <string.h>

/* Kzz, C33 or Ez. */
static void name_value(const voxhom_solver *solver, voxhom_load_result *load)
{
    const voxhom_property *property = &solver->physics->property;
    char *name = load->value_name;
    const size_t size = sizeof load->value_name;
    if (property->component_count == 3)
        (void)snprintf(name, size, "%s%s%s", property->symbol, load->name, load->name);
    else if (solver->job.symbol)
        (void)snprintf(name, size, "%s%c", solver->job.symbol, load->name[0]);
    else
        (void)snprintf(name, size, "%s%c%c", property->symbol, '1' + load->axis, '1' + load->axis);
}

static void list_loads(voxhom_solver *solver)
{
    const voxhom_property *property = &solver->physics->property;
    voxhom_options *options = &solver->options;
    const double *prescribed = solver->physics->prescribed(options);
    const bool is_prescribed = vh_length_of(prescribed, property->component_count) > 0;
    if (!is_prescribed && !options->loads)
        options->loads = (1U << property->component_count) - 1;
    for (int axis = -1; axis < property->component_count; axis++) {
        if (axis < 0 ? !is_prescribed : !(options->loads >> axis & 1))
            continue;
        voxhom_load_result *load = &solver->loads[solver->result.load_count++];
        *load = (voxhom_load_result){.axis = axis,
                                     .mean_j = {NAN, NAN, NAN},
                                     .error_estimate = NAN,
                                     .name = axis < 0 ? property->load_name
                                                      : property->components[axis],
                                     .response = {NAN, NAN, NAN, NAN, NAN, NAN},
                                     .value = NAN};
        for (int i = 0; i < property->component_count; i++)
            load->load[i] = axis < 0 ? prescribed[i] : i == axis;
        if (axis >= 0)
            name_value(solver, load);
        if (property->component_count == 3)
            memcpy(load->e0, load->load, sizeof load->e0);
    }
}

/* Loads of one group follow one another. */
static void group_loads(voxhom_solver *solver)
{
    vh_job *job = &solver->job;
    const int components = solver->physics->property.component_count;
    job->load_count = solver->result.load_count;
    for (int load = 0, last_key = 0; load < job->load_count; load++) {
        const double *mean = solver->loads[load].load;
        vh_bc bc[3];
        const int key = solver->physics->boundaries(&solver->options, mean, bc);
        job->group_count += load == 0 || key != last_key;
        last_key = key;
        vh_load_group *group = &solver->groups[job->group_count - 1];
        vh_loading *loading = &group->loading;
        solver->places[load] = (vh_place){job->group_count - 1, loading->count};
        memcpy(loading->bc, bc, sizeof bc);
        loading->components = components;
        for (int i = 0; i < components; i++)
            loading->mean[loading->count][i] = mean[i] / vh_length_of(mean, components);
        group->number[loading->count++] = load;
        if (loading->count > job->largest_group)
            job->largest_group = loading->count;
    }
}

void vh_list_loads(voxhom_solver *solver)
{
    list_loads(solver);
    group_loads(solver);
}
