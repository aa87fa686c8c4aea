/* What a .vti means as a phase grid: which array, which size, which unit. */
#include "io/vtk/grid_state.h"
#include "io/vtk/names.h"
#include "libcore/base/status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

voxhom_status vh_apply_header(const vh_grid_header *header, voxhom_grid *grid, voxhom_error *error)
{
    const voxhom_status status =
        voxhom_grid_set_length_unit(grid, header->in_micrometres ? 1e-6 : 0, error);
    return status || !header->grey_values
               ? status
               : voxhom_grid_set_grey_values(grid, header->grey_values, header->grey_count, error);
}

bool vh_is_grid_file(const char *path)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    const char *suffix = strrchr(path, '.');
    if (suffix && (strcasecmp(suffix, ".vti") == 0 || strcasecmp(suffix, ".pvti") == 0))
        return !exists || !S_ISDIR(status.st_mode);
    FILE *file = exists && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    char head[256];
    head[fread(head, 1, sizeof head - 1, file)] = '\0';
    (void)fclose(file);
    return strstr(head, "<VTKFile");
}

/* How likely an array is to be the labels that the user means; 0 if it is not. */
static int rank_of(const vh_image_array *array, const char *wanted)
{
    if (wanted)
        return strcmp(array->name, wanted) == 0 ? 2 - array->on_points : 0;
    if (strcmp(array->name, "vtkGhostType") == 0 || strcmp(array->name, "vtkValidPointMask") == 0)
        return 0;
    if (strcmp(array->name, VH_LABEL_ARRAY) == 0 && array->is_integer)
        return 4 - array->on_points;
    return 1 + array->is_integer;
}

static voxhom_status choose_array(vh_grid_file *file, const vh_image_info *info, const char *wanted,
                                  voxhom_error *error)
{
    char names[512] = "";
    int best = 0, rivals = 0;
    for (int i = 0; i < info->array_count; i++) {
        const size_t used = strlen(names);
        (void)snprintf(names + used, sizeof names - used, "%s'%s'", i ? ", " : "",
                       info->arrays[i].name);
        const int rank = rank_of(&info->arrays[i], wanted);
        rivals = rank > best ? 0 : rivals + (rank == best);
        file->index = rank > best ? i : file->index;
        best = rank > best ? rank : best;
    }
    if (best == 0 && wanted && *names)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has no array '%s' of single numbers; give --array one of %s", file->path,
                       wanted, names);
    if (best == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has no cell or point array of single numbers; save the labels as one",
                       file->path);
    if (rivals > 0)
        return VH_FAIL(
            error, VOXHOM_BAD_DATA,
            "%s has several arrays that could be the labels; choose with --array among %s",
            file->path, names);
    file->array = &info->arrays[file->index];
    return VOXHOM_OK;
}

static voxhom_status fill_header(vh_grid_file *file, const vh_image_info *info, voxhom_error *error)
{
    vh_grid_header *header = &file->header;
    const double *spacing = info->spacing;
    for (int axis = 0; axis < 3; axis++) {
        header->size[axis] = file->array->size[axis];
        /* Programs give a flat image no thickness. The tensor does not depend on it. */
        const double edge = spacing[axis] == 0 && header->size[axis] == 1
                                ? fmax(spacing[(axis + 1) % 3], spacing[(axis + 2) % 3])
                                : spacing[axis];
        if (!(edge > 0 && isfinite(edge)))
            return VH_FAIL(error, VOXHOM_BAD_DATA,
                           "%s has the spacing %g along %c; save it with a positive one",
                           file->path, edge, "xyz"[axis]);
        header->voxel_size[axis] = edge;
        header->origin[axis] = info->origin[axis] + edge * ((double)info->start[axis] -
                                                            (file->array->on_points ? 0.5 : 0));
    }
    header->in_micrometres = info->length_unit && strcmp(info->length_unit, "um") == 0;
    header->history = info->history;
    if (strcmp(file->array->name, VH_LABEL_ARRAY) == 0) {
        header->grey_values = info->grey_values;
        header->grey_count = info->grey_count;
    }
    if (isnan(info->format_version) || info->is_rotated ||
        strcmp(file->array->name, VH_LABEL_ARRAY) != 0)
        (void)snprintf(file->note, sizeof file->note,
                       "%.400s: the labels are the %s array '%.100s'%s; the voxel size is its "
                       "spacing, %g x %g x %g, in %s%s",
                       file->path, file->array->on_points ? "point" : "cell", file->array->name,
                       file->array->on_points ? ", one voxel per point" : "", header->voxel_size[0],
                       header->voxel_size[1], header->voxel_size[2],
                       header->in_micrometres ? "um" : "an unknown unit",
                       info->is_rotated ? "; its direction matrix is not applied" : "");
    return VOXHOM_OK;
}

static voxhom_status understand(vh_grid_file *file, const char *array, voxhom_error *error)
{
    const vh_image_info *info = vh_image_describe(file->image);
    if (info->format_version > VH_NEWEST_FORMAT)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s has format version %g, and voxhom %s reads up to %d; use a newer voxhom",
                       file->path, info->format_version, voxhom_version(), VH_NEWEST_FORMAT);
    const voxhom_status status = choose_array(file, info, array, error);
    return status ? status : fill_header(file, info, error);
}

voxhom_status vh_grid_file_open(const char *path, const char *array, vh_grid_file **file,
                                voxhom_error *error)
{
    *file = NULL;
    vh_grid_file *made = calloc(1, sizeof *made + strlen(path) + 1);
    if (!made)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while opening %s", path);
    memcpy(made->path, path, strlen(path) + 1);
    voxhom_status status = vh_image_open(path, &made->image, error);
    if (!status)
        status = understand(made, array, error);
    if (status)
        vh_grid_file_close(made);
    else
        *file = made;
    return status;
}

void vh_grid_file_close(vh_grid_file *file)
{
    if (file)
        vh_image_close(file->image);
    free(file);
}

const vh_grid_header *vh_grid_file_header(const vh_grid_file *file)
{
    return &file->header;
}

const char *vh_grid_file_note(const vh_grid_file *file)
{
    return *file->note ? file->note : NULL;
}
