/* The segmenter through its public header, against plain references. */
#include "filters/geometry/random.h"
#include "filters/pipeline.h"

#include <voxhom/filters.h>

#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

typedef struct {
    voxhom_source source;
    const void *values;  /* NULL: every voxel holds its z modulo 256 */
    int64_t broken_from; /* the first slice that cannot be read; 0 for none */
    _Atomic int64_t reads, rows;
} volume;

static voxhom_status read_volume(void *context, int64_t z, int64_t first_row, int64_t rows,
                                 void *values, voxhom_error *error)
{
    volume *own = context;
    const int64_t row_bytes = own->source.size[0] * vh_value_bytes(own->source.type);
    own->reads++;
    own->rows += rows;
    if (own->broken_from && z >= own->broken_from) {
        (void)snprintf(error->message, sizeof error->message, "slice %d", (int)z);
        return VOXHOM_IO_FAILED;
    }
    if (own->values)
        memcpy(values,
               (const char *)own->values + (z * own->source.size[1] + first_row) * row_bytes,
               (size_t)(rows * row_bytes));
    else
        memset(values, (int)(z % 256), (size_t)(rows * row_bytes));
    return VOXHOM_OK;
}

#define VOLUME(name, nx, ny, nz, type, array)                                                      \
    volume name = {.source = {{nx, ny, nz}, type, read_volume, &(name)}, .values = (array)}

static voxhom_filter_options options_by(voxhom_segment_by by)
{
    voxhom_filter_options options = VOXHOM_FILTER_OPTIONS_INIT;
    options.by = by;
    return options;
}

static voxhom_segmenter *start(const volume *input, voxhom_filter_options options)
{
    voxhom_segmenter *segmenter = NULL;
    assert_int_equal(voxhom_segmenter_create(&input->source, &options, &segmenter, NULL),
                     VOXHOM_OK);
    return segmenter;
}

/* Holds every value of every type. NaN comes back below all others. */
static long double value_at(voxhom_type type, const void *values, int64_t i)
{
    if (type == VOXHOM_UINT64)
        return ((const uint64_t *)values)[i];
    if (type == VOXHOM_INT64)
        return ((const int64_t *)values)[i];
    double value = 0;
    vh_to_doubles(type, (const char *)values + i * vh_value_bytes(type), 1, &value);
    return isnan(value) ? -4.0L * DBL_MAX : isinf(value) ? copysignl(2.0L * DBL_MAX, value) : value;
}

static int ascending(const void *a, const void *b)
{
    const long double first = *(const long double *)a, second = *(const long double *)b;
    return (first > second) - (first < second);
}

static long double plain_median(const volume *input, int radius, int64_t voxel)
{
    const int64_t *n = input->source.size;
    const int64_t x = voxel % n[0], y = voxel / n[0] % n[1], z = voxel / n[0] / n[1];
    long double cube[125];
    size_t count = 0;
    for (int k = -radius; k <= radius; k++)
        for (int j = -radius; j <= radius; j++)
            for (int i = -radius; i <= radius; i++)
                cube[count++] =
                    value_at(input->source.type, input->values,
                             (vh_mirror(z + k, n[2]) * n[1] + vh_mirror(y + j, n[1])) * n[0] +
                                 vh_mirror(x + i, n[0]));
    qsort(cube, count, sizeof *cube, ascending);
    return cube[count / 2];
}

static void the_median_of_any_bits_is_the_middle_of_the_sorted_cube(void **state)
{
    (void)state;
    enum {
        VOXELS = 67 * 3 * 4
    };
    vh_random random;
    gsl_rng *rng = vh_random_start(&random, 1, 0);
    _Alignas(8) uint8_t bytes[8 * VOXELS], medians[8 * VOXELS];
    for (voxhom_type type = VOXHOM_UINT8; type <= VOXHOM_FLOAT64; type++)
        for (int radius = 1; radius <= 2; radius++) {
            /* Many 0x7f and 0xff: so NaN of both signs, and values that differ in low bits only. */
            for (size_t i = 0; i < sizeof bytes; i++)
                bytes[i] = (uint8_t)(gsl_rng_get(rng) | (gsl_rng_get(rng) % 3 ? 0x7f : 0));
            VOLUME(input, 67, 3, 4, type, bytes);
            voxhom_filter_options options = options_by(VOXHOM_BY_NOTHING);
            options.median = radius;
            voxhom_segmenter *segmenter = start(&input, options);
            assert_int_equal(voxhom_segmenter_result(segmenter)->value_type, type);
            assert_int_equal(voxhom_segmenter_values(segmenter, 0, 4, medians, NULL), VOXHOM_OK);
            for (int64_t i = 0; i < VOXELS; i++)
                assert_true(value_at(type, medians, i) == plain_median(&input, radius, i));
            voxhom_segmenter_destroy(segmenter);
        }
}

static void expect_labels(voxhom_type type, const void *values, double threshold,
                          const uint8_t expected[4])
{
    VOLUME(input, 4, 1, 1, type, values);
    voxhom_filter_options options = options_by(VOXHOM_BY_THRESHOLDS);
    options.thresholds = &threshold;
    options.threshold_count = 1;
    voxhom_segmenter *segmenter = start(&input, options);
    uint8_t labels[4];
    assert_int_equal(voxhom_segmenter_labels(segmenter, 0, 1, labels, NULL), VOXHOM_OK);
    assert_memory_equal(labels, expected, 4);
    voxhom_segmenter_destroy(segmenter);
}

static void values_meet_thresholds_exactly_as_stored(void **state)
{
    (void)state;
    const uint8_t upper_half[4] = {0, 0, 1, 1};
    const int64_t big = (int64_t)1 << 62;
    expect_labels(VOXHOM_INT64, (int64_t[]){INT64_MIN, big - 1, big, INT64_MAX}, 0x1p62,
                  upper_half);
    expect_labels(VOXHOM_INT64, (int64_t[]){INT64_MIN, -big - 1, -big, 0}, -0x1p62, upper_half);
    expect_labels(VOXHOM_UINT64, (uint64_t[]){0, INT64_MAX, (uint64_t)INT64_MAX + 1, UINT64_MAX},
                  0x1p63, upper_half);
    expect_labels(VOXHOM_UINT64, (uint64_t[]){0, 1, 2, UINT64_MAX}, 0x1p64, (uint8_t[4]){0});
    expect_labels(VOXHOM_UINT32, (uint32_t[]){0, UINT32_MAX - 2, UINT32_MAX - 1, UINT32_MAX},
                  UINT32_MAX - 1.5, upper_half);
    expect_labels(VOXHOM_FLOAT64, (double[]){NAN, nextafter(0.3, 0), 0.3, INFINITY}, 0.3,
                  upper_half);
    expect_labels(VOXHOM_FLOAT32, (float[]){-INFINITY, 0.7f, nextafterf(0.7f, 1), 1}, 0.7,
                  upper_half);
    expect_labels(VOXHOM_INT8, (int8_t[]){-128, -8, -7, 127}, -7.5, upper_half);
}

static void gauss_leaves_a_flat_region_its_value(void **state)
{
    (void)state;
    double flat[6 * 5 * 4], blurred[6 * 5 * 4];
    const double levels[] = {0.1, 100, INFINITY};
    for (size_t level = 0; level < 3; level++) {
        for (size_t i = 0; i < sizeof flat / sizeof *flat; i++)
            flat[i] = levels[level];
        VOLUME(input, 6, 5, 4, VOXHOM_FLOAT64, flat);
        voxhom_filter_options options = options_by(VOXHOM_BY_NOTHING);
        options.gauss = 1.3;
        voxhom_segmenter *segmenter = start(&input, options);
        assert_int_equal(voxhom_segmenter_values(segmenter, 0, 4, blurred, NULL), VOXHOM_OK);
        assert_memory_equal(blurred, flat, sizeof flat);
        voxhom_segmenter_destroy(segmenter);
    }
}

/* The range grows a millionfold from first to last, so the bins merge many times. */
static void the_histogram_holds_each_finite_value_in_its_bin(void **state)
{
    (void)state;
    enum {
        COUNT = 400 * 200 * 3
    };
    static double values[COUNT];
    static int64_t counts[1 << 16];
    vh_random random;
    gsl_rng *rng = vh_random_start(&random, 2, 0);
    for (int i = 0; i < COUNT; i++)
        values[i] = gsl_ran_gaussian(rng, 1e-3 * pow(1e6, (double)i / COUNT));
    values[5] = NAN, values[6] = INFINITY, values[7] = -DBL_TRUE_MIN;
    for (int threads = 1; threads <= 3; threads++) {
        VOLUME(input, 400, 200, 3, VOXHOM_FLOAT64, values);
        voxhom_filter_options options = options_by(VOXHOM_BY_NOTHING);
        options.threads = threads;
        voxhom_segmenter *segmenter = start(&input, options);
        assert_int_equal(voxhom_segmenter_survey(segmenter, NULL), VOXHOM_OK);
        const voxhom_histogram *found = voxhom_segmenter_result(segmenter)->histogram;
        assert_in_range(found->bin_count, 1 << 15, 1 << 16);
        memset(counts, 0, sizeof counts);
        long double sum = 0;
        for (int i = 0; i < COUNT; i++)
            if (isfinite(values[i])) {
                assert_true(values[i] >= found->min && values[i] <= found->max);
                counts[(int)(floorl((long double)values[i] / found->width) -
                             found->first / found->width)]++;
                sum += values[i];
            }
        assert_memory_equal(found->counts, counts, (size_t)found->bin_count * sizeof *counts);
        assert_int_equal(found->total, COUNT - 2);
        assert_true(fabsl(found->mean - sum / found->total) < 1e-12);
        assert_false(found->whole);
        assert_int_equal(voxhom_segmenter_result(segmenter)->nan_stored, 1);
        voxhom_segmenter_destroy(segmenter);
    }
}

/* Slices so large that the rings hold few of them. */
static void slices_are_the_same_in_any_order_and_on_any_threads(void **state)
{
    (void)state;
    enum {
        NZ = 26,
        AREA = 1200 * 500 / 4
    };
    VOLUME(input, 1200, 500, NZ, VOXHOM_UINT8, NULL);
    double *slice = malloc(AREA * sizeof *slice);
    assert_non_null(slice);
    for (int threads = 1; threads <= 3; threads += 2) {
        voxhom_filter_options options = options_by(VOXHOM_BY_NOTHING);
        options.bin = 2, options.gauss = 0.3, options.threads = threads;
        voxhom_segmenter *segmenter = start(&input, options);
        const int order[] = {7, 8, 2, 11, 3, 4, 1};
        for (size_t i = 0; i < sizeof order / sizeof *order; i++) {
            assert_int_equal(voxhom_segmenter_values(segmenter, order[i], 1, slice, NULL),
                             VOXHOM_OK);
            /* A symmetric filter leaves a ramp as it is. */
            assert_true(slice[0] == 2 * order[i] + 0.5 && slice[AREA - 1] == slice[0]);
        }
        voxhom_segmenter_destroy(segmenter);
    }
    free(slice);
}

static void a_crop_reads_only_its_rows_and_each_once(void **state)
{
    (void)state;
    VOLUME(input, 20, 30, 1000, VOXHOM_UINT8, NULL);
    voxhom_filter_options options = options_by(VOXHOM_BY_LABELS);
    options.median = 1;
    options.crop_first[1] = 4, options.crop_end[1] = 9;
    options.crop_first[2] = 100, options.crop_end[2] = 140;
    voxhom_segmenter *segmenter = start(&input, options);
    assert_int_equal(input.reads, 0);
    voxhom_grid *grid = NULL;
    assert_int_equal(voxhom_segmenter_grid(segmenter, NULL, &grid, NULL), VOXHOM_OK);
    assert_int_equal(input.reads, 40);
    assert_int_equal(input.rows, 40 * 5);
    uint16_t labels[VOXHOM_MAX_PHASES];
    int64_t voxels[VOXHOM_MAX_PHASES];
    assert_int_equal(voxhom_grid_census(grid, labels, voxels), 40);
    assert_true(labels[0] == 100 && labels[39] == 139 && voxels[0] == 20 * 5);
    voxhom_grid_destroy(grid);
    voxhom_segmenter_destroy(segmenter);
}

static void a_volume_beyond_memory_streams_but_makes_no_grid(void **state)
{
    (void)state;
    VOLUME(input, 100, 100, 1000000000, VOXHOM_UINT8, NULL);
    voxhom_filter_options options = options_by(VOXHOM_BY_LABELS);
    options.threads = 2, options.memory_limit = 50000000;
    voxhom_segmenter *segmenter = start(&input, options);
    uint8_t labels[100 * 100];
    assert_int_equal(voxhom_segmenter_labels(segmenter, 999999999, 1, labels, NULL), VOXHOM_OK);
    assert_int_equal(labels[9999], 999999999 % 256);
    voxhom_grid *grid = NULL;
    voxhom_error error;
    assert_int_equal(voxhom_segmenter_grid(segmenter, NULL, &grid, &error), VOXHOM_NO_MEMORY);
    assert_non_null(strstr(error.message, "crop or bin"));
    assert_null(grid);
    voxhom_segmenter_destroy(segmenter);
}

static void the_window_of_many_threads_shrinks_to_fit(void **state)
{
    (void)state;
    VOLUME(input, 500, 500, 1000, VOXHOM_UINT8, NULL);
    voxhom_filter_options options = options_by(VOXHOM_BY_OTSU);
    options.gauss = 1, options.threads = 32, options.memory_limit = 100000000;
    voxhom_segmenter *segmenter = start(&input, options);
    assert_in_range(voxhom_segmenter_result(segmenter)->memory_estimate, 10000000, 60000000);
    voxhom_segmenter_destroy(segmenter);
}

static void the_first_broken_slice_is_the_one_reported(void **state)
{
    (void)state;
    VOLUME(input, 9, 9, 200, VOXHOM_UINT8, NULL);
    input.broken_from = 123;
    voxhom_filter_options options = options_by(VOXHOM_BY_OTSU);
    options.threads = 4;
    voxhom_segmenter *segmenter = start(&input, options);
    voxhom_grid *grid = NULL;
    voxhom_error error;
    assert_int_equal(voxhom_segmenter_grid(segmenter, NULL, &grid, &error), VOXHOM_IO_FAILED);
    assert_string_equal(error.message, "slice 123");
    assert_null(grid);

    input.broken_from = 0;
    assert_int_equal(voxhom_segmenter_survey(segmenter, NULL), VOXHOM_OK);
    assert_int_equal(voxhom_segmenter_result(segmenter)->histogram->total, 9 * 9 * 200);
    assert_true(voxhom_segmenter_result(segmenter)->thresholds[0] == 100);
    voxhom_segmenter_destroy(segmenter);
}

static bool count_down(const voxhom_filter_progress *progress, void *calls_left)
{
    assert_true(progress->step[0] && progress->fraction > 0 && progress->fraction <= 1);
    return (*(int *)calls_left)-- > 0;
}

static void every_report_can_cancel(void **state)
{
    (void)state;
    VOLUME(input, 8, 8, 8, VOXHOM_UINT8, NULL);
    voxhom_status status = VOXHOM_CANCELLED;
    int allowed = 0;
    for (; status == VOXHOM_CANCELLED; allowed++) {
        int calls_left = allowed;
        voxhom_filter_options options = options_by(VOXHOM_BY_OTSU);
        options.despeckle = 5, options.progress = count_down,
        options.progress_context = &calls_left;
        voxhom_segmenter *segmenter = start(&input, options);
        voxhom_grid *grid = NULL;
        status = voxhom_segmenter_grid(segmenter, NULL, &grid, NULL);
        assert_true((grid == NULL) == (calls_left < 0));
        voxhom_grid_destroy(grid);
        voxhom_segmenter_destroy(segmenter);
    }
    assert_int_equal(status, VOXHOM_OK);
    assert_true(allowed > 3); /* histogram, labels and specks */
}

static void wrong_options_are_refused(void **state)
{
    (void)state;
    const size_t size = sizeof(voxhom_filter_options);
    const voxhom_filter_options wrong[] = {
        {.struct_size = 0},
        {size, .crop_first = {-1}},
        {size, .crop_first = {2}, .crop_end = {2}},
        {size, .bin = -1},
        {size, .median = 17},
        {size, .gauss = NAN, .by = VOXHOM_BY_OTSU},
        {size, .gauss = 1},
        {size, .by = VOXHOM_BY_THRESHOLDS},
        {size, .thresholds = (double[]){1}, .threshold_count = 1},
        {size, .by = VOXHOM_BY_THRESHOLDS, .thresholds = (double[]){2, 2}, .threshold_count = 2},
        {size, .by = VOXHOM_BY_THRESHOLDS, .thresholds = (double[]){NAN}, .threshold_count = 1},
        {size, .by = VOXHOM_BY_OTSU, .otsu_phases = 1},
        {size, .despeckle = -1},
        {size, .threads = -1}};
    VOLUME(input, 4, 4, 4, VOXHOM_UINT8, NULL);
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        voxhom_segmenter *segmenter = NULL;
        voxhom_error error = {""};
        assert_int_equal(voxhom_segmenter_create(&input.source, &wrong[i], &segmenter, &error),
                         VOXHOM_BAD_ARGUMENT);
        assert_true(!segmenter && error.message[0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_median_of_any_bits_is_the_middle_of_the_sorted_cube),
        cmocka_unit_test(values_meet_thresholds_exactly_as_stored),
        cmocka_unit_test(gauss_leaves_a_flat_region_its_value),
        cmocka_unit_test(the_histogram_holds_each_finite_value_in_its_bin),
        cmocka_unit_test(slices_are_the_same_in_any_order_and_on_any_threads),
        cmocka_unit_test(a_crop_reads_only_its_rows_and_each_once),
        cmocka_unit_test(a_volume_beyond_memory_streams_but_makes_no_grid),
        cmocka_unit_test(the_window_of_many_threads_shrinks_to_fit),
        cmocka_unit_test(the_first_broken_slice_is_the_one_reported),
        cmocka_unit_test(every_report_can_cancel),
        cmocka_unit_test(wrong_options_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
