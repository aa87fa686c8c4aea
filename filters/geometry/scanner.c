#include "filters/geometry/scanner.h"
#include "filters/geometry/random.h"
#include "filters/values.h"
#include "libcore/base/arena.h"
#include "libcore/base/status.h"

#include <float.h>
#include <math.h>
#include <omp.h>

/* Each slice has a stream of its own, so the noise does not depend on the threads. */
static void expose(const vh_scanner *scanner, int64_t z, const double *shares, int64_t count,
                   uint16_t *grey)
{
    vh_random random;
    gsl_rng *rng = vh_random_start(&random, scanner->seed, (uint32_t)z + 1);
    for (int64_t i = 0; i < count; i++) {
        const double noise =
            scanner->noise > 0 ? gsl_ran_gaussian_ziggurat(rng, scanner->noise) : 0;
        const double value =
            VH_GREY_MATRIX + (VH_GREY_INCLUSION - VH_GREY_MATRIX) * (shares[i] + noise) + 0.5;
        grey[i] = value < 0 ? 0 : value > UINT16_MAX ? UINT16_MAX : (uint16_t)value;
    }
}

voxhom_status vh_scanner_run(const vh_scanner *scanner, const voxhom_source *labels,
                             voxhom_error *error)
{
    voxhom_filter_options options = VOXHOM_FILTER_OPTIONS_INIT;
    options.by = VOXHOM_BY_NOTHING;
    options.gauss = fmax(scanner->blur, DBL_MIN);     /* doubles come out, with blur or without */
    options.memory_limit = scanner->memory_limit / 2; /* the two arrays below are smaller */
    voxhom_segmenter *blur = NULL;
    voxhom_status status = voxhom_segmenter_create(labels, &options, &blur, error);
    if (status)
        return status;

    const int64_t area = labels->size[0] * labels->size[1], nz = labels->size[2];
    const int64_t batch = vh_least(2 * omp_get_max_threads(), nz);
    vh_arena arena = {0};
    double *shares = VH_NEW(&arena, double, (batch * area));
    uint16_t *grey = VH_NEW(&arena, uint16_t, batch * area);
    if (arena.failed)
        status = VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory for a slice; take a smaller size");
    for (int64_t first = 0; first < nz && !status; first += batch) {
        const int64_t count = vh_least(batch, nz - first);
        status = voxhom_segmenter_values(blur, first, count, shares, error);
#pragma omp parallel for schedule(dynamic)
        for (int64_t i = 0; i < count; i++)
            expose(scanner, first + i, shares + i * area, area, grey + i * area);
        for (int64_t i = 0; i < count && !status; i++)
            status = scanner->take(scanner->context, first + i, grey + i * area, error);
    }
    vh_arena_release(&arena);
    voxhom_segmenter_destroy(blur);
    return status;
}
