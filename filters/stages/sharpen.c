/* Deconvolution within the phases' grey levels. With the blur G and the scan g, it takes
 * accelerated gradient steps on |G x - g|^2 (Beck and Teboulle's FISTA), each a stage, from x = G
 * g:
 *
 *     x' = clamp(y + G g - G G y),   y' = x' + momentum (x' - x)
 *
 * The clamp, to the two levels on either side of G g, is what restores narrow throats. Many more
 * steps would bring the noise back. A stage's row holds y, x and G g, each in 16 bits. */
#include "filters/stages/stages.h"

#include <math.h>
#include <stdlib.h>

#define VOXEL_VARIANCE (1.0 / 12)
#define DARKEST 16384.0F /* the stored value of that level, with room for y to overshoot */
#define SPAN 32768.0F

enum {
    STEPS = 10,
    MOST_RADIUS = 24,
    CHANNELS = 3
};

typedef struct {
    int radius;
    float weights[MOST_RADIUS + 1];
    float momentum;
    const vh_blur *blur;
} step;

static inline float clamp(float value, float low, float high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

VH_FILTER_KERNEL static void scale_row(const vh_blur *blur, const double *restrict values,
                                       int count, uint16_t *restrict out)
{
    const double low = blur->levels[0], factor = SPAN / (blur->levels[blur->phases - 1] - low);
    for (int i = 0; i < count; i++)
        out[i] = (uint16_t)(int)clamp((float)((values[i] - low) * factor) + DARKEST + 0.5F, 0,
                                      UINT16_MAX);
}

/* NaN becomes the lowest value. */
static voxhom_status scale(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *input = task->stage->input;
    const char *values = vh_stage_row(input, task->first_row, task->z);
    const int64_t total = task->rows * input->size[0];
    for (int64_t first = 0; first < total; first += VH_PIECE) {
        const int count = (int)vh_least(VH_PIECE, total - first);
        double piece[VH_PIECE];
        vh_to_doubles(input->type, values + first * vh_value_bytes(input->type), count, piece);
        scale_row(task->stage->settings, piece, count, (uint16_t *)task->out + first);
    }
    return VOXHOM_OK;
}

/* Two distances at a time, here and below: given one, GCC pairs them itself, in scalar code. */
VH_FILTER_KERNEL static void blur_stored(const step *s, int radius, const uint16_t *const *rows,
                                         int64_t n, float *restrict out)
{
    const float middle = radius > 0 ? s->weights[0] : 1, next = radius > 0 ? s->weights[1] : 0;
    const uint16_t *centre = rows[0], *before = rows[-1], *after = rows[1];
    for (int64_t x = 0; x < n; x++)
        out[x] = middle * (float)centre[x] + next * (float)(before[x] + after[x]);
    for (int k = 2; k <= radius; k += 2) {
        const int far = k < radius ? k + 1 : k;
        const float a = s->weights[k], b = k < radius ? s->weights[k + 1] : 0;
        const uint16_t *first = rows[-far], *last = rows[far];
        before = rows[-k], after = rows[k];
        for (int64_t x = 0; x < n; x++)
            out[x] = out[x] + a * (float)(before[x] + after[x]) + b * (float)(first[x] + last[x]);
    }
}

VH_FILTER_KERNEL static void blur_floats(const step *s, const float *restrict in, int64_t stride,
                                         int64_t n, float *restrict out)
{
    const float middle = s->weights[0], next = s->weights[1];
    for (int64_t x = 0; x < n; x++)
        out[x] = middle * in[x] + next * (in[x - stride] + in[x + stride]);
    for (int64_t k = 2; k <= s->radius; k += 2) {
        const int64_t near = k * stride, far = (k < s->radius ? k + 1 : k) * stride;
        const float a = s->weights[k], b = k < s->radius ? s->weights[k + 1] : 0;
        for (int64_t x = 0; x < n; x++)
            out[x] += a * (in[x - near] + in[x + near]) + b * (in[x - far] + in[x + far]);
    }
}

/* x', from the row's y, x and G g, and its G G y in `row`; or at the start from G g in `row`. */
VH_FILTER_KERNEL static void advance(const step *s, const uint16_t *restrict old, int64_t n,
                                     float *restrict row, uint16_t *restrict smooth)
{
    const vh_blur *blur = s->blur;
    for (int64_t x = 0; !old && x < n; x++)
        smooth[x] = (uint16_t)(int)(row[x] + 0.5F);
    for (int64_t x = 0; old && x < n; x++) {
        smooth[x] = old[2 * n + x];
        row[x] = (float)(old[x] + old[2 * n + x]) - row[x];
    }
    for (int64_t x = 0; x < n; x++)
        row[x] = clamp(row[x], DARKEST, DARKEST + SPAN);
    for (int phase = 1; phase < blur->phases - 1; phase++) {
        const float level =
            DARKEST + SPAN * (float)((blur->levels[phase] - blur->levels[0]) /
                                     (blur->levels[blur->phases - 1] - blur->levels[0]));
        for (int64_t x = 0; x < n; x++)
            row[x] = ((float)smooth[x] < level) == (row[x] < level) ? row[x] : level;
    }
}

VH_FILTER_KERNEL static void store(float momentum, const float *restrict row,
                                   const uint16_t *restrict old_x, int64_t n,
                                   uint16_t *restrict out)
{
    for (int64_t x = 0; x < n; x++) {
        out[x] = (uint16_t)(int)clamp(row[x] + momentum * (row[x] - (float)old_x[x]) + 0.5F, 0,
                                      UINT16_MAX);
        out[n + x] = (uint16_t)(int)(row[x] + 0.5F);
    }
}

static void restore(const vh_blur *blur, const float *row, int64_t n, float *out)
{
    const double low = blur->levels[0], factor = (blur->levels[blur->phases - 1] - low) / SPAN;
    for (int64_t x = 0; x < n; x++)
        out[x] = (float)(low + factor * (row[x] - DARKEST));
}

/* The rows of one channel lie too far apart for the processor to foresee them. */
static inline void prefetch(const uint16_t *row, int64_t n)
{
    for (int64_t x = 0; x < n; x += 32)
        __builtin_prefetch(row + x);
}

static voxhom_status take_step(const vh_task *task, voxhom_error *error)
{
    (void)error;
    const vh_stage *stage = task->stage, *input = stage->input;
    const step *s = stage->settings;
    const bool is_first = input->compute == scale, is_last = stage->type == VOXHOM_FLOAT32;
    const int64_t n = input->size[0] / (is_first ? 1 : CHANNELS), r = s->radius;
    float *rows = task->scratch, *line = rows + (task->rows + 2 * r) * n + r, *row = line + n + r;
    uint16_t *spare = (uint16_t *)(row + n);
    const uint16_t *planes[2 * MOST_RADIUS + 1], *stack[2 * MOST_RADIUS + 1];
    for (int k = -MOST_RADIUS; k <= MOST_RADIUS; k++)
        planes[MOST_RADIUS + k] = vh_stage_row(input, 0, task->z + (abs(k) <= stage->halo ? k : 0));
    for (int64_t j = 0; j < task->rows + 2 * r; j++) {
        const int64_t start = vh_mirror(task->first_row + j - r, input->size[1]) * input->size[0];
        for (int k = 0; k <= 2 * MOST_RADIUS; k++)
            stack[k] = planes[k] + start;
        const int64_t ahead =
            vh_mirror(task->first_row + j - r + 2, input->size[1]) * input->size[0];
        for (int k = -stage->halo; k <= stage->halo; k++)
            prefetch(planes[MOST_RADIUS + k] + ahead, n);
        blur_stored(s, stage->halo, stack + MOST_RADIUS, n, rows + j * n);
    }
    for (int64_t j = 0; j < task->rows; j++) {
        const uint16_t *old = planes[MOST_RADIUS] + (task->first_row + j) * input->size[0];
        if (!is_first)
            prefetch(old + n, 2 * n);
        blur_floats(s, rows + (j + r) * n, n, n, line);
        for (int64_t k = 1; k <= r; k++) {
            line[-k] = line[vh_mirror(-k, n)];
            line[n - 1 + k] = line[vh_mirror(n - 1 + k, n)];
        }
        blur_floats(s, line, 1, n, row);
        uint16_t *out = (uint16_t *)task->out + j * CHANNELS * n;
        advance(s, is_first ? NULL : old, n, row, is_last ? spare : out + 2 * n);
        if (is_last)
            restore(s->blur, row, n, (float *)task->out + j * n);
        else
            store(s->momentum, row, is_first ? old : old + n, n, out);
    }
    return VOXHOM_OK;
}

static step step_for(const vh_blur *blur, double variance, double momentum)
{
    step s = {.radius = (int)fmin(MOST_RADIUS, fmax(1, round(2.7 * sqrt(variance)))),
              .momentum = (float)momentum,
              .blur = blur};
    double sum = 1;
    for (int k = 1; k <= s.radius; k++)
        sum += 2 * exp(-k * k / (2 * variance));
    for (int k = 0; k <= s.radius; k++)
        s.weights[k] = (float)(exp(-k * k / (2 * variance)) / sum);
    return s;
}

void vh_append_sharpen(vh_pipeline *pipeline, vh_blur *blur, double sigma)
{
    const double variance = sigma * sigma + VOXEL_VARIANCE;
    vh_stage *stage = vh_pipeline_append(pipeline);
    const int64_t n = stage->size[0];
    stage->compute = scale;
    stage->settings = blur;
    stage->type = VOXHOM_UINT16;
    step *steps = VH_NEW(&pipeline->arena, step, STEPS + 1);
    for (int k = 0; steps && k <= STEPS; k++) {
        steps[k] = step_for(blur, k ? 2 * variance : variance, k ? (k - 1.0) / (k + 2) : 0);
        stage = vh_pipeline_append(pipeline);
        stage->compute = take_step;
        stage->settings = &steps[k];
        stage->halo = stage->size[2] > 1 ? steps[k].radius : 0;
        stage->size[0] = k < STEPS ? CHANNELS * n : n;
        stage->type = k < STEPS ? VOXHOM_UINT16 : VOXHOM_FLOAT32;
        stage->task_rows *= 2;
        stage->scratch_bytes = sizeof(float) *
                               (double)(stage->task_rows + 2 * steps[k].radius + 3) *
                               (double)(n + steps[k].radius);
    }
    pipeline->is_deep = true;
}
