#include "apps/segment/stream.h"
#include "filters/values.h"
#include "filters/walk.h"
#include "libcore/base/status.h"

enum {
    BATCH_VOXELS = 1 << 22
};

voxhom_status vh_stream_grid(vh_cli *cli, voxhom_segmenter *segmenter, const vh_grid_header *header,
                             vh_output *output, vh_census *census, vh_sections *sections)
{
    const voxhom_type type = voxhom_segmenter_result(segmenter)->label_type;
    const int64_t area = header->size[0] * header->size[1], nz = header->size[2];
    const int64_t batch = vh_least(vh_most(1, BATCH_VOXELS / area), nz);
    const int64_t slice_bytes = area * vh_value_bytes(type);
    vh_arena arena = {0};
    char *labels = VH_NEW(&arena, char, (slice_bytes * batch));
    vh_grid_writer *writer = NULL;
    voxhom_status status =
        arena.failed ? VH_FAIL(&cli->error, VOXHOM_NO_MEMORY, "out of memory for a slice; crop it")
                     : vh_grid_writer_open(output, header, type, &writer, &cli->error);
    for (int64_t first = 0; first < nz && !status; first += batch) {
        const int64_t count = vh_least(batch, nz - first);
        status = voxhom_segmenter_labels(segmenter, first, count, labels, &cli->error);
        if (status)
            break;
        for (int64_t i = 0; sections && i < count; i++)
            vh_sections_take(sections, first + i, labels + i * slice_bytes, type);
        status = vh_grid_writer_add(writer, labels, count, &cli->error);
    }
    if (!status)
        vh_census_of_histogram(segmenter->label_histogram, census);
    vh_grid_writer_close(writer);
    vh_arena_release(&arena);
    return status;
}
