/* The median of a cube. Values become keys: signed integers in the same order, with NaN lowest. So
 * three widths of key serve all ten types, and the median is a stored value, bit for bit. */
#include "filters/stages/stages.h"

#include <string.h>

enum {
    STRIP_BYTES = 128 /* the keys that bisection keeps in registers */
};

/* The keys of the rows that one task reads, each row widened by the radius on both sides. */
typedef struct {
    int radius;
    int64_t row_stride, slice_stride;
    int64_t
        step; /* along x: always 1, but Clang, if it knew, would reuse loads and not vectorise */
} tile;

static tile tile_of(const vh_stage *stage)
{
    const int64_t row_stride = stage->size[0] + 2 * stage->halo + STRIP_BYTES;
    return (tile){stage->halo, row_stride, row_stride * (stage->task_rows + 2 * stage->halo), 1};
}

/* Clang takes GCC's pragma too, but then unrolls too late to vectorise the loop outside. */
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 27")
#endif

#define KEY int16_t
#define BITS uint16_t
#define INFINITY_BITS 0x7c00
#define SIZED(name) name##_16
#include "filters/stages/median_kernels.h"

#define KEY int32_t
#define BITS uint32_t
#define INFINITY_BITS 0x7f800000
#define SIZED(name) name##_32
#include "filters/stages/median_kernels.h" /* NOLINT(readability-duplicate-include) */

#define KEY int64_t
#define BITS uint64_t
#define INFINITY_BITS 0x7ff0000000000000
#define SIZED(name) name##_64
#include "filters/stages/median_kernels.h" /* NOLINT(readability-duplicate-include) */

void vh_append_median(vh_pipeline *pipeline, int radius)
{
    vh_stage *stage = vh_pipeline_append(pipeline);
    const int bytes = (int)vh_most(2, vh_value_bytes(stage->type));
    stage->compute = bytes == 2 ? median_16 : bytes == 4 ? median_32 : median_64;
    stage->halo = radius;
    const tile keys = tile_of(stage);
    stage->scratch_bytes = (double)(keys.slice_stride * (2 * radius + 1) + keys.row_stride) * bytes;
}
