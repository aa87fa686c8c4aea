#include "libcore/physics/flow/problem.h"
#include "libcore/base/status.h"
#include "libcore/parallel/layout.h"
#include "libcore/physics/flow/pores.h"
#include "libcore/physics/loads.h"

voxhom_status vh_flow_check(const voxhom_materials *materials, const voxhom_options *options,
                            voxhom_error *error)
{
    (void)materials;
    if (options->scheme != VOXHOM_SCHEME_AUTO && options->scheme != VOXHOM_SCHEME_FV)
        return VH_REFUSE("the flow needs finite volumes; use --scheme fv");
    if (options->preconditioner == VOXHOM_PRECOND_FFT)
        return VH_REFUSE("the FFT does not see the walls of the pores; use --precond multigrid");
    if (options->boundary == VOXHOM_BC_PLATES && vh_length_of(options->drop, 3) > 0 &&
        vh_axis_of(options->drop, 3) < 0)
        return VH_REFUSE(
            "plates drive the flow along one axis; give --drop two zeros, or use --bc periodic");
    return VOXHOM_OK;
}

voxhom_status vh_flow_model(vh_job *job, const voxhom_materials *materials, voxhom_options *options,
                            vh_arena *arena, vh_warnings *warnings, voxhom_error *error)
{
    vh_pores *pores = VH_NEW(arena, vh_pores, 1);
    if (!vh_arena_agreed(arena, job->sample->grid->comm))
        return VH_OUT_OF_MEMORY(error);
    const voxhom_status status = vh_pores_create(pores, arena, job->sample, materials, error);
    if (status)
        return status;
    const double edge = vh_shortest_edge(job->sample->grid);
    job->model = pores;
    job->map = &pores->map;
    job->scale = edge * edge;
    job->is_isotropic = true;
    job->walls = &pores->walls;
    options->scheme = VOXHOM_SCHEME_FV;
    if (job->units.metres == 0)
        vh_warn(warnings,
                "%s, so the permeability is in %s squared: it goes with the square of the voxel "
                "size; for m^2 and darcy give --voxel-size",
                job->units.edge == 1 ? "the voxel size is not known" : "the voxel size has no unit",
                job->units.edge == 1 ? "voxels" : "that unit");
    return VOXHOM_OK;
}
