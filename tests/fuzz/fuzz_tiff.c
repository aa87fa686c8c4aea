/* Whole TIFF files. Reading each slice into two differently filled buffers shows unset pixels. */
#include "io/scan.h"
#include "tests/fuzz/fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

enum {
    MOST_BYTES = 1 << 20,
    MOST_SLICES = 8
};

static void read_twice(const vh_scan *scan)
{
    const vh_scan_info *info = vh_scan_describe(scan);
    const size_t bytes = (size_t)(info->size[0] * info->size[1]) * info->value_bytes;
    if (bytes > MOST_BYTES || info->scratch_bytes > 8 * MOST_BYTES)
        return;
    uint8_t *first = malloc(bytes), *second = malloc(bytes);
    REQUIRE(first && second);
    for (int64_t z = 0; z < info->size[2] && z < MOST_SLICES; z++) {
        memset(first, 0x00, bytes);
        memset(second, 0xFF, bytes);
        if (vh_scan_read(scan, z, 0, info->size[1], first, NULL) != VOXHOM_OK)
            continue;
        REQUIRE(vh_scan_read(scan, z, 0, info->size[1], second, NULL) == VOXHOM_OK);
        REQUIRE(memcmp(first, second, bytes) == 0);
    }
    free(first);
    free(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int file = memfd_create("scan", 0);
    REQUIRE(write(file, data, size) == (ssize_t)size);
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    for (int chosen = VH_NOT_CHOSEN; chosen <= 1; chosen += 2) {
        const vh_scan_options options = {.channel = chosen, .time = VH_NOT_CHOSEN};
        vh_scan *scan = NULL;
        voxhom_error error;
        if (vh_scan_open((const char *[]){path}, 1, &options, &scan, &error) == VOXHOM_OK)
            read_twice(scan);
        vh_scan_close(scan);
    }
    close(file);
    return 0;
}
