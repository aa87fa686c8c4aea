/* The first stage: reads a box of the source. */
#include "filters/stages/stages.h"
#include "libcore/base/status.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    const voxhom_source *source;
    const int64_t *first;
} crop;

/* The square inside the circle that touches the nearer sides. Where it cannot be centred it lies
 * half a voxel off, which still keeps every voxel's centre inside. */
static void inscribe_square(int64_t first[3], int64_t end[3])
{
    const int64_t diameter = vh_least(end[0] - first[0], end[1] - first[1]);
    const int64_t side = vh_most(1, (int64_t)((double)diameter / sqrt(2)));
    for (int axis = 0; axis < 2; axis++) {
        first[axis] += (end[axis] - first[axis] - side) / 2;
        end[axis] = first[axis] + side;
    }
}

voxhom_status vh_crop_box(const int64_t size[3], const voxhom_filter_options *options,
                          int64_t first[3], int64_t end[3], voxhom_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = options->crop_first[axis];
        end[axis] = options->crop_end[axis] ? options->crop_end[axis] : size[axis];
        if (first[axis] >= size[axis] || end[axis] > size[axis])
            return VH_FAIL(
                error, VOXHOM_BAD_DATA,
                "the crop %" PRId64 ":%" PRId64 " along %c passes the edge of the scan, "
                "which has %" PRId64 " x %" PRId64 " x %" PRId64 " voxels; keep within 0:%" PRId64,
                first[axis], end[axis], "xyz"[axis], size[0], size[1], size[2], size[axis]);
    }
    if (options->crop_cylinder)
        inscribe_square(first, end);
    return VOXHOM_OK;
}

static voxhom_status read_box(const vh_task *task, voxhom_error *error)
{
    const crop *box = task->stage->settings;
    const voxhom_source *source = box->source;
    const int64_t bytes = vh_value_bytes(source->type), width = task->stage->size[0];
    char *rows = width == source->size[0] ? task->out : task->scratch;
    const voxhom_status status = source->read(source->context, box->first[2] + task->z,
                                              box->first[1], task->rows, rows, error);
    if (!status && rows != task->out)
        for (int64_t y = 0; y < task->rows; y++)
            memcpy((char *)task->out + y * width * bytes,
                   rows + (y * source->size[0] + box->first[0]) * bytes, (size_t)(width * bytes));
    return status;
}

void vh_append_crop(vh_pipeline *pipeline, const voxhom_source *source, const int64_t first[3],
                    const int64_t end[3])
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    stage->compute = read_box;
    stage->type = source->type;
    for (int axis = 0; axis < 3; axis++)
        stage->size[axis] = end[axis] - first[axis];
    stage->task_rows = stage->size[1]; /* a compressed slice often decodes only as a whole */
    if (stage->size[0] < source->size[0])
        stage->scratch_bytes =
            (double)source->size[0] * (double)stage->size[1] * vh_value_bytes(source->type);
    crop *box = stage->settings = VH_NEW(&pipeline->arena, crop, 1);
    if (box)
        *box = (crop){source, first};
}
