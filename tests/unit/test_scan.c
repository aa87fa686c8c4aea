/* Every way in which a TIFF stores its pixels, written through libtiff and read back exactly. */
#include "io/scan.h"
#include "io/scan/formats/tiff/handle.h"
#include "io/scan/samples.h"
#include "io/tiff_writer.h"

#include <fcntl.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

/* Odd, so that strips and tiles overhang and packed rows end inside a byte. */
enum {
    WIDTH = 37,
    HEIGHT = 21,
    PAGES = 3,
    STRIP = 16,
    TILE = 16
};

/* Zeros give one uncompressed little-endian unsigned grey sample, in strips. */
typedef struct {
    int bits, format, samples, photometric, compression, predictor;
    bool is_big_endian, is_bigtiff, is_tiled, is_planar, is_reversed;
    uint64_t (*value)(int x, int y, int z, int sample); /* its bits; NULL for noise */
} kind;

/* A file in memory, which has a name all the same. */
typedef struct {
    int descriptor;
    char path[32];
} scratch;

static int make_scratch(void **state)
{
    static scratch file;
    file.descriptor = memfd_create("scan", 0);
    (void)snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.descriptor);
    *state = &file;
    return file.descriptor < 0;
}

static int samples_of(const kind *k)
{
    return k->samples ? k->samples : 1;
}

static uint64_t stored_bits(const kind *k, int x, int y, int z, int sample)
{
    if (k->value)
        return k->value(x, y, z, sample);
    uint64_t noise = ((z * HEIGHT + y) * WIDTH + x) * 5 + sample + 1;
    for (int round = 0; round < 2; round++)
        noise = (noise ^ noise >> 29) * UINT64_C(0x9E3779B97F4A7C15);
    return noise >> (64 - k->bits);
}

/* libtiff takes samples of 16, 24, 32 and 64 bits in the machine's byte order. */
static void put_bits(uint8_t *row, int index, int bits, uint64_t value)
{
    const bool is_little =
        !VH_HOST_IS_BIG_ENDIAN && (bits == 16 || bits == 24 || bits == 32 || bits == 64);
    for (int i = 0; i < bits; i++) {
        const int place = index * bits + (is_little ? i ^ 7 : bits - 1 - i);
        row[place / 8] |= (uint8_t)((value >> i & 1) << (7 - place % 8));
    }
}

static void write_block(TIFF *tiff, const kind *k, int left, int top, int z, int plane)
{
    const int width = k->is_tiled ? TILE : WIDTH, samples = k->is_planar ? 1 : samples_of(k);
    const int rows = k->is_tiled ? TILE : HEIGHT - top < STRIP ? HEIGHT - top : STRIP;
    const int row_bytes = (width * samples * k->bits + 7) / 8;
    _Alignas(8) uint8_t block[STRIP * WIDTH * 4 * 8] = {0};
    for (int y = 0; y < rows; y++)
        for (int i = 0; i < width * samples; i++)
            put_bits(block + y * row_bytes, i, k->bits,
                     stored_bits(k, left + i / samples, top + y, z, plane + i % samples));
    const tmsize_t bytes = rows * row_bytes;
    assert_int_equal(
        bytes,
        k->is_tiled
            ? TIFFWriteEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), block, bytes)
            : TIFFWriteEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block, bytes));
}

static void set_tags(TIFF *tiff, const kind *k)
{
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, WIDTH);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, HEIGHT);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, k->bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, samples_of(k));
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, k->format ? k->format : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 k->photometric ? k->photometric : PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG,
                 k->is_planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_FILLORDER, k->is_reversed ? FILLORDER_LSB2MSB : FILLORDER_MSB2LSB);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, k->compression ? k->compression : COMPRESSION_NONE);
    if (k->predictor)
        TIFFSetField(tiff, TIFFTAG_PREDICTOR, k->predictor);
    if (k->compression == COMPRESSION_WEBP)
        TIFFSetField(tiff, TIFFTAG_WEBP_LOSSLESS, 1);
    if (k->compression == COMPRESSION_LZMA)
        TIFFSetField(tiff, TIFFTAG_LZMAPRESET, 0);
    if (k->compression == COMPRESSION_JPEG) {
        TIFFSetField(tiff, TIFFTAG_JPEGQUALITY, 100);
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    } else if (k->photometric == PHOTOMETRIC_YCBCR) {
        TIFFSetField(tiff, TIFFTAG_YCBCRSUBSAMPLING, 1, 1);
    }
    if (k->is_tiled) {
        TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
        TIFFSetField(tiff, TIFFTAG_TILELENGTH, TILE);
    } else {
        TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, STRIP);
    }
}

/* Returns the size of the file. */
static off_t write_stack(const scratch *file, const kind *k)
{
    assert_int_equal(ftruncate(file->descriptor, 0), 0);
    vh_input output = {.path = file->path, .descriptor = file->descriptor};
    const char mode[] = {'w', k->is_big_endian ? 'b' : 'l', k->is_bigtiff ? '8' : '\0', '\0'};
    vh_tiff_handle handle;
    assert_true(vh_tiff_handle_open(&handle, &output, mode));
    for (int z = 0; z < PAGES; z++) {
        set_tags(handle.tiff, k);
        for (int plane = 0; plane < (k->is_planar ? samples_of(k) : 1); plane++)
            for (int top = 0; top < HEIGHT; top += k->is_tiled ? TILE : STRIP)
                for (int left = 0; left < WIDTH; left += k->is_tiled ? TILE : WIDTH)
                    write_block(handle.tiff, k, left, top, z, plane);
        assert_true(TIFFWriteDirectory(handle.tiff));
    }
    vh_tiff_handle_close(&handle);
    return (off_t)output.size;
}

static voxhom_status open_scan(const scratch *file, int channel, vh_scan **scan,
                               voxhom_error *error)
{
    vh_scan_options options = VH_SCAN_OPTIONS_INIT;
    options.channel = channel;
    return vh_scan_open((const char *[]){file->path}, 1, &options, scan, error);
}

static vh_scan *must_open(const scratch *file, int channel)
{
    vh_scan *scan = NULL;
    voxhom_error error;
    if (open_scan(file, channel, &scan, &error) != VOXHOM_OK)
        fail_msg("%s", error.message);
    return scan;
}

static uint64_t bits_at(const void *values, size_t bytes, int i)
{
    return bytes == 1   ? ((const uint8_t *)values)[i]
           : bytes == 2 ? ((const uint16_t *)values)[i]
           : bytes == 4 ? ((const uint32_t *)values)[i]
                        : ((const uint64_t *)values)[i];
}

/* Reads some rows of every slice into a buffer of just their size, and counts the wrong values. */
static voxhom_status compare_rows(const vh_scan *scan, const kind *k, int sample, int first_row,
                                  int rows, int *wrong, voxhom_error *error)
{
    const size_t bytes = vh_scan_describe(scan)->value_bytes;
    const uint64_t sign = k->format == SAMPLEFORMAT_INT ? UINT64_C(1) << (k->bits - 1) : 0;
    void *values = malloc((size_t)(rows * WIDTH) * bytes);
    assert_non_null(values);
    voxhom_status status = VOXHOM_OK;
    for (int z = PAGES - 1; z >= 0 && status == VOXHOM_OK; z--) {
        status = vh_scan_read(scan, z, first_row, rows, values, error);
        for (int i = 0; status == VOXHOM_OK && i < rows * WIDTH; i++) {
            const uint64_t stored = stored_bits(k, i % WIDTH, first_row + i / WIDTH, z, sample);
            const uint64_t extended = stored & sign ? stored | ~(sign - 1) : stored;
            *wrong += bits_at(values, bytes, i) != (extended & UINT64_MAX >> (64 - 8 * bytes));
        }
    }
    free(values);
    return status;
}

static void expect_values(const vh_scan *scan, const kind *k, int sample)
{
    static const int ranges[][2] = {{0, HEIGHT}, {5, 1}, {15, 3}, {17, 4}};
    assert_memory_equal(vh_scan_describe(scan)->size, ((int64_t[]){WIDTH, HEIGHT, PAGES}),
                        3 * sizeof(int64_t));
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++) {
        int wrong = 0;
        voxhom_error error = {""};
        if (compare_rows(scan, k, sample, ranges[i][0], ranges[i][1], &wrong, &error) || wrong)
            fail_msg("%d bits, format %d, compression %d, predictor %d, tiled %d, big-endian %d: "
                     "%d wrong values. %s",
                     k->bits, k->format, k->compression, k->predictor, k->is_tiled,
                     k->is_big_endian, wrong, error.message);
    }
}

static void round_trip(const scratch *file, kind k)
{
    write_stack(file, &k);
    for (int sample = 0; sample < samples_of(&k); sample++) {
        vh_scan *scan = must_open(file, k.samples ? sample : VH_NOT_CHOSEN);
        assert_int_equal(vh_scan_describe(scan)->bits, k.bits);
        expect_values(scan, &k, sample);
        vh_scan_close(scan);
    }
}

static void round_trip_each_way(const scratch *file, kind k)
{
    for (int way = 0; way < 4; way++) {
        k.is_big_endian = way & 1;
        k.is_tiled = way & 2;
        k.is_bigtiff = way == 1 || way == 2;
        round_trip(file, k);
    }
}

static void integers_of_every_width(void **state)
{
    for (int bits = 1; bits <= 64; bits++) {
        round_trip_each_way(*state, (kind){.bits = bits, .format = SAMPLEFORMAT_UINT});
        round_trip_each_way(*state, (kind){.bits = bits, .format = SAMPLEFORMAT_INT});
    }
}

static void types_are_the_smallest_that_fit(void **state)
{
    static const struct {
        int bits, format;
        voxhom_type type;
        const char *name;
    } cases[] = {{1, SAMPLEFORMAT_UINT, VOXHOM_UINT8, "uint8"},
                 {8, SAMPLEFORMAT_INT, VOXHOM_INT8, "int8"},
                 {9, SAMPLEFORMAT_UINT, VOXHOM_UINT16, "uint16"},
                 {12, SAMPLEFORMAT_INT, VOXHOM_INT16, "int16"},
                 {24, SAMPLEFORMAT_UINT, VOXHOM_UINT32, "uint32"},
                 {32, SAMPLEFORMAT_INT, VOXHOM_INT32, "int32"},
                 {33, SAMPLEFORMAT_UINT, VOXHOM_UINT64, "uint64"},
                 {64, SAMPLEFORMAT_INT, VOXHOM_INT64, "int64"},
                 {16, SAMPLEFORMAT_IEEEFP, VOXHOM_FLOAT32, "float32"},
                 {64, SAMPLEFORMAT_IEEEFP, VOXHOM_FLOAT64, "float64"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_stack(*state, &(kind){.bits = cases[i].bits, .format = cases[i].format});
        vh_scan *scan = must_open(*state, VH_NOT_CHOSEN);
        assert_int_equal(vh_scan_describe(scan)->type, cases[i].type);
        assert_string_equal(vh_scan_describe(scan)->type_name, cases[i].name);
        vh_scan_close(scan);
    }
}

static void every_compression_and_predictor(void **state)
{
    static const int general[] = {COMPRESSION_LZW, COMPRESSION_ADOBE_DEFLATE, COMPRESSION_DEFLATE,
                                  COMPRESSION_ZSTD, COMPRESSION_LZMA};
    for (size_t i = 0; i < sizeof general / sizeof *general; i++)
        for (int bits = 8; bits <= 64 && TIFFIsCODECConfigured(general[i]); bits *= 2) {
            kind k = {.bits = bits, .compression = general[i]};
            round_trip_each_way(*state, k);
            k.predictor = PREDICTOR_HORIZONTAL;
            if (bits < 64 || TIFFLIB_VERSION >= 20220520)
                round_trip_each_way(*state, k);
            k.predictor = PREDICTOR_FLOATINGPOINT;
            k.format = SAMPLEFORMAT_IEEEFP;
            if (bits >= 32) /* in one byte order, as older libtiffs write the other wrongly */
                round_trip(*state, k);
        }
    static const kind special[] = {
        {.bits = 12, .compression = COMPRESSION_PACKBITS},
        {.bits = 24, .compression = COMPRESSION_ADOBE_DEFLATE},
        {.bits = 1, .compression = COMPRESSION_ADOBE_DEFLATE, .is_reversed = true},
        {.bits = 1, .is_reversed = true},
        {.bits = 1, .compression = COMPRESSION_CCITTRLE},
        {.bits = 1, .compression = COMPRESSION_CCITTFAX3},
        {.bits = 1, .compression = COMPRESSION_CCITTFAX4},
        {.bits = 8, .compression = COMPRESSION_LERC},
        {.bits = 8, .compression = COMPRESSION_WEBP, .samples = 3, .photometric = PHOTOMETRIC_RGB}};
    for (size_t i = 0; i < sizeof special / sizeof *special; i++)
        if (!special[i].compression || TIFFIsCODECConfigured(special[i].compression))
            round_trip_each_way(*state, special[i]);
}

static void samples_together_and_in_planes(void **state)
{
    static const int widths[] = {4, 8, 12, 16, 32};
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++)
        for (int samples = 2; samples <= 4; samples++) {
            kind k = {.bits = widths[i], .samples = samples};
            k.photometric = samples == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK;
            k.compression = samples == 4 ? COMPRESSION_ADOBE_DEFLATE : COMPRESSION_NONE;
            k.predictor = samples == 4 && k.bits % 8 == 0 ? PREDICTOR_HORIZONTAL : 0;
            round_trip_each_way(*state, k);
            k.is_planar = true;
            round_trip_each_way(*state, k);
        }
}

/* One, minus two and a half, the least subnormal, the greatest, minus infinity, NaN. */
static uint64_t halves(int x, int y, int z, int sample)
{
    (void)y, (void)z, (void)sample;
    return (uint64_t[]){0x3C00, 0xC100, 0x0001, 0x7BFF, 0xFC00, 0x7E00}[x % 6];
}

static uint64_t floats_of_24_bits(int x, int y, int z, int sample)
{
    (void)y, (void)z, (void)sample;
    return (uint64_t[]){0x3F0000, 0xC04000, 0x000001, 0x7EFFFF, 0xFF0000, 0x7F8000}[x % 6];
}

static void short_floats_are_widened(void **state)
{
    static const float expected[2][5] = {{1, -2.5F, 0x1p-24F, 65504, -INFINITY},
                                         {1, -2.5F, 0x1p-78F, 0x1.FFFFp63F, -INFINITY}};
    for (int way = 0; way < 6; way++) {
        write_stack(*state, &(kind){.bits = way % 2 ? 24 : 16,
                                    .value = way % 2 ? floats_of_24_bits : halves,
                                    .format = SAMPLEFORMAT_IEEEFP,
                                    .is_big_endian = way / 2 == 1,
                                    .compression = way / 2 == 2 ? COMPRESSION_LZW : 0,
                                    .predictor = way / 2 == 2 ? PREDICTOR_FLOATINGPOINT : 0});
        vh_scan *scan = must_open(*state, VH_NOT_CHOSEN);
        float row[WIDTH];
        assert_int_equal(vh_scan_read(scan, 1, 2, 1, row, NULL), VOXHOM_OK);
        assert_memory_equal(row, expected[way % 2], sizeof expected[0]);
        assert_true(isnan(row[5]));
        vh_scan_close(scan);
    }
}

/* Even within each block of a JPEG, which therefore keeps it exactly. */
static uint64_t grey_blocks(int x, int y, int z, int sample)
{
    (void)sample;
    return x / 16 * 70 + y / 16 * 30 + z;
}

static uint64_t grey_blocks_as_ycbcr(int x, int y, int z, int sample)
{
    return sample ? 128 : grey_blocks(x, y, z, 0);
}

static void jpeg_and_ycbcr_give_their_grey(void **state)
{
    static const kind kinds[] = {
        {.compression = COMPRESSION_JPEG, .value = grey_blocks},
        {.compression = COMPRESSION_JPEG, .value = grey_blocks, .samples = 3},
        {.compression = COMPRESSION_JPEG, .value = grey_blocks, .samples = 3, .is_tiled = true},
        {.value = grey_blocks_as_ycbcr, .samples = 3},
        {.value = grey_blocks_as_ycbcr, .samples = 3, .is_planar = true}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        kind k = kinds[i];
        k.bits = 8;
        k.photometric = k.samples ? PHOTOMETRIC_YCBCR : PHOTOMETRIC_MINISBLACK;
        write_stack(*state, &k);
        vh_scan *scan = must_open(*state, VH_NOT_CHOSEN);
        assert_false(vh_scan_describe(scan)->is_labels);
        expect_values(scan, &k, 0);
        vh_scan_close(scan);
    }
}

static void a_stack_cut_anywhere_is_refused(void **state)
{
    const scratch *file = *state;
    static const kind kinds[] = {{.bits = 2},
                                 {.bits = 1, .compression = COMPRESSION_LZW, .is_bigtiff = true}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        for (off_t size = write_stack(file, &kinds[i]) - 1; size >= 4; size--) {
            assert_int_equal(ftruncate(file->descriptor, size), 0);
            vh_scan *scan = NULL;
            voxhom_error error;
            assert_int_equal(open_scan(file, VH_NOT_CHOSEN, &scan, &error), VOXHOM_BAD_DATA);
            assert_non_null(strstr(error.message, "truncated"));
            assert_non_null(strstr(error.message, "page "));
        }
}

static uint64_t stripes(int x, int y, int z, int sample)
{
    return (uint64_t)((x / 3 * y + z + sample) % 7);
}

/* Where the first strip of the second page lies. */
static void find_strip(const scratch *file, off_t *start, off_t *end)
{
    vh_input input;
    vh_tiff_handle handle;
    assert_int_equal(vh_input_open(&input, file->path, NULL), VOXHOM_OK);
    assert_true(vh_tiff_handle_open(&handle, &input, "r") && TIFFReadDirectory(handle.tiff));
    *start = (off_t)TIFFGetStrileOffset(handle.tiff, 0);
    *end = *start + (off_t)TIFFGetStrileByteCount(handle.tiff, 0);
    vh_tiff_handle_close(&handle);
    vh_input_close(&input);
}

static void flip(const scratch *file, off_t offset, int bit)
{
    uint8_t byte = 0;
    assert_int_equal(pread(file->descriptor, &byte, 1, offset), 1);
    byte ^= (uint8_t)(1 << bit);
    assert_int_equal(pwrite(file->descriptor, &byte, 1, offset), 1);
}

static void damaged_deflate_data_never_passes(void **state)
{
    for (int predictor = PREDICTOR_NONE; predictor <= PREDICTOR_HORIZONTAL; predictor++) {
        const kind k = {.bits = 8,
                        .compression = COMPRESSION_ADOBE_DEFLATE,
                        .predictor = predictor,
                        .value = stripes};
        write_stack(*state, &k);
        vh_scan *scan = must_open(*state, VH_NOT_CHOSEN);
        off_t start = 0, end = 0;
        find_strip(*state, &start, &end);
        int refusals = 0, wrong = 0;
        for (off_t offset = start; offset < end; offset++) {
            voxhom_error error = {""};
            flip(*state, offset, (int)(offset % 8));
            compare_rows(scan, &k, 0, 0, HEIGHT, &wrong, &error);
            refusals += strstr(error.message, "corrupt at page 1 ") != NULL;
            flip(*state, offset, (int)(offset % 8));
        }
        assert_int_equal(wrong, 0);
        assert_in_range(refusals, end - start - 4, end - start);
        vh_scan_close(scan);
    }
}

/* Here libtiff only warns, or even succeeds, and leaves the rest of the strip blank. */
static void a_zeroed_half_of_a_strip_is_refused(void **state)
{
    const scratch *file = *state;
    static const kind kinds[] = {{.bits = 8, .compression = COMPRESSION_JPEG},
                                 {.bits = 1, .compression = COMPRESSION_CCITTFAX3},
                                 {.bits = 1, .compression = COMPRESSION_CCITTFAX4},
                                 {.bits = 8, .compression = COMPRESSION_PACKBITS}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        write_stack(file, &kinds[i]);
        off_t start = 0, end = 0;
        find_strip(file, &start, &end);
        for (off_t offset = (start + end) / 2; offset < end; offset++)
            assert_int_equal(pwrite(file->descriptor, "", 1, offset), 1);
        vh_scan *scan = must_open(file, VH_NOT_CHOSEN);
        uint8_t values[WIDTH * HEIGHT];
        voxhom_error error;
        assert_int_equal(vh_scan_read(scan, 1, 0, HEIGHT, values, &error), VOXHOM_BAD_DATA);
        assert_non_null(strstr(error.message, "corrupt at page 1 "));
        /* What a crop leaves out is not decoded. */
        assert_int_equal(vh_scan_read(scan, 1, STRIP, HEIGHT - STRIP, values, NULL), VOXHOM_OK);
        assert_int_equal(vh_scan_read(scan, 2, 0, HEIGHT, values, NULL), VOXHOM_OK);
        vh_scan_close(scan);
    }
}

static void threads_read_at_once(void **state)
{
    const kind k = {.bits = 16, .compression = COMPRESSION_LZW, .is_tiled = true};
    write_stack(*state, &k);
    vh_scan *scan = must_open(*state, VH_NOT_CHOSEN);
    int wrong = 0;
#pragma omp parallel for num_threads(4) reduction(+ : wrong)
    for (int i = 0; i < 200; i++) {
        uint16_t row[WIDTH];
        wrong += vh_scan_read(scan, i % PAGES, i % HEIGHT, 1, row, NULL) != VOXHOM_OK ||
                 row[i % WIDTH] != stored_bits(&k, i % WIDTH, i % HEIGHT, i % PAGES, 0);
    }
    assert_int_equal(wrong, 0);
    assert_int_equal(vh_scan_read(scan, PAGES, 0, 1, NULL, NULL), VOXHOM_BAD_ARGUMENT);
    assert_int_equal(vh_scan_read(scan, 0, 1, HEIGHT, NULL, NULL), VOXHOM_BAD_ARGUMENT);
    vh_scan_close(scan);
}

static void the_writer_keeps_values_and_voxel_size(void **state)
{
    const scratch *file = *state;
    const kind k = {.bits = 16};
    const vh_tiff_stack stack = {{WIDTH, HEIGHT, PAGES}, VOXHOM_UINT16, {1.3, 0.0325, 47.25}};
    vh_tiff_writer *writer = NULL;
    assert_int_equal(vh_tiff_writer_open(file->path, "out.tif", &stack, &writer, NULL), VOXHOM_OK);
    uint16_t slice[WIDTH * HEIGHT];
    for (int z = 0; z < PAGES; z++) {
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            slice[i] = (uint16_t)stored_bits(&k, i % WIDTH, i / WIDTH, z, 0);
        assert_int_equal(vh_tiff_writer_append(writer, slice, NULL), VOXHOM_OK);
    }
    assert_int_equal(vh_tiff_writer_append(writer, slice, NULL), VOXHOM_BAD_ARGUMENT);
    vh_tiff_writer_close(writer);

    vh_scan *scan = must_open(file, VH_NOT_CHOSEN);
    expect_values(scan, &k, 0);
    assert_memory_equal(vh_scan_describe(scan)->voxel_size, stack.voxel_size, 3 * sizeof(double));
    assert_int_equal(vh_scan_describe(scan)->note_count, 0);
    vh_scan_close(scan);
}

static void the_writer_chooses_bigtiff_and_reports_a_full_disk(void **state)
{
    const scratch *file = *state;
    vh_tiff_writer *writer = NULL;
    for (int is_big = 0; is_big < 2; is_big++) {
        const vh_tiff_stack stack = {.size = {1024, 1024, is_big ? 4096 : 4000}};
        assert_int_equal(vh_tiff_writer_open(file->path, "out.tif", &stack, &writer, NULL),
                         VOXHOM_OK);
        vh_tiff_writer_close(writer);
        uint16_t header[2];
        assert_int_equal(pread(file->descriptor, header, sizeof header, 0), sizeof header);
        assert_int_equal(header[1], is_big ? TIFF_VERSION_BIG : TIFF_VERSION_CLASSIC);
    }
    voxhom_error error;
    const vh_tiff_stack stack = {.size = {1, 1, 1}};
    assert_int_equal(vh_tiff_writer_open("/dev/full", "out.tif", &stack, &writer, &error),
                     VOXHOM_IO_FAILED);
    assert_non_null(strstr(error.message, "out.tif: No space"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers_of_every_width),
        cmocka_unit_test(types_are_the_smallest_that_fit),
        cmocka_unit_test(every_compression_and_predictor),
        cmocka_unit_test(samples_together_and_in_planes),
        cmocka_unit_test(short_floats_are_widened),
        cmocka_unit_test(jpeg_and_ycbcr_give_their_grey),
        cmocka_unit_test(a_stack_cut_anywhere_is_refused),
        cmocka_unit_test(damaged_deflate_data_never_passes),
        cmocka_unit_test(a_zeroed_half_of_a_strip_is_refused),
        cmocka_unit_test(threads_read_at_once),
        cmocka_unit_test(the_writer_keeps_values_and_voxel_size),
        cmocka_unit_test(the_writer_chooses_bigtiff_and_reports_a_full_disk),
    };
    return cmocka_run_group_tests(tests, make_scratch, NULL);
}
