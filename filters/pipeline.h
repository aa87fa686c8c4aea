/* A chain of stages, each of which computes its slices on demand from those of the stage before,
 * and keeps the latest in a ring. A stage is one function that computes a few rows; threads, rings
 * and mirrored edges are the pipeline's business. */
#ifndef VOXHOM_FILTERS_PIPELINE_H
#define VOXHOM_FILTERS_PIPELINE_H

#include "filters/values.h"
#include "libcore/base/arena.h"

typedef struct vh_stage vh_stage;

/* Some rows of one slice. */
typedef struct {
    const vh_stage *stage;
    int64_t z, first_row, rows;
    void *out;     /* those rows, to be filled */
    void *scratch; /* the stage's scratch_bytes, for this thread alone */
} vh_task;

struct vh_stage {
    /* Filled by the filter. Slice z may read the input's slices from z * stride - halo up to, but
     * not including, (z + 1) * stride + halo. */
    voxhom_status (*compute)(const vh_task *task, voxhom_error *error);
    void *settings;
    int64_t size[3];
    voxhom_type type;
    int stride, halo;
    int64_t task_rows;
    double scratch_bytes;

    /* Kept by the pipeline. */
    vh_stage *input;
    int64_t batch;      /* slices computed at once */
    int64_t capacity;   /* of the ring */
    int64_t first, end; /* the slices in the ring */
    int64_t watched;    /* slices shown to the watcher so far */
    char *ring;
};

enum {
    VH_MAX_STAGES = 24
};

typedef struct {
    vh_stage stages[VH_MAX_STAGES];
    int stage_count;
    int threads;
    bool is_deep; /* it has so many rings that each must be small */
    /* Is shown each slice of each stage once, in order, unless slices are skipped. */
    void (*watch)(void *context, const vh_stage *stage, int64_t z);
    void *watch_context;
    char *scratch;
    int64_t scratch_bytes; /* a thread */
    vh_arena arena;        /* for the stages' settings */
    vh_arena window;       /* for the rings and the scratch space */
} vh_pipeline;

/* Appends a stage with the size and type of the one before, for the filter to fill in. */
vh_stage *vh_pipeline_append(vh_pipeline *pipeline);

/* Sizes the rings, within `budget` bytes where smaller batches can do that. Returns the bytes that
 * they and the scratch space will take. */
double vh_pipeline_plan(vh_pipeline *pipeline, double budget);

/* The rings and the scratch space, unless they are there; false when memory is short. */
bool vh_pipeline_allocate(vh_pipeline *pipeline);
void vh_pipeline_release(vh_pipeline *pipeline);

/* Brings slices into the stage's ring: no more than the batch of the last stage. */
voxhom_status vh_pipeline_pull(vh_pipeline *pipeline, vh_stage *stage, int64_t first, int64_t end,
                               voxhom_error *error);

/* Empties the rings, so that the watcher is shown every slice anew. */
void vh_pipeline_rewind(vh_pipeline *pipeline);

/* The index within 0 to count - 1 that a mirrored edge gives: c b a | a b c | c b a. */
static inline int64_t vh_mirror(int64_t index, int64_t count)
{
    if (index >= 0 && index < count)
        return index;
    const int64_t folded = (index % (2 * count) + 2 * count) % (2 * count);
    return folded < count ? folded : 2 * count - 1 - folded;
}

/* A row in the ring, with those after it in its slice; y and z may lie beyond the edges. */
static inline void *vh_stage_row(const vh_stage *stage, int64_t y, int64_t z)
{
    const int64_t place = vh_mirror(z, stage->size[2]) % stage->capacity;
    const int64_t row = place * stage->size[1] + vh_mirror(y, stage->size[1]);
    return stage->ring + row * stage->size[0] * vh_value_bytes(stage->type);
}

#endif
