/* Whole files of each format but those of the modules, whose libraries parse them; the last byte
 * picks the name. Reading each slice into two differently filled buffers shows unset pixels. */
#include "io/scan/series/skyscan.h"
#include "tests/fuzz/fuzz.h"

#include <fcntl.h>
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

static void write_file(const char *path, const uint8_t *data, size_t size)
{
    const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    REQUIRE(write(file, data, size) == (ssize_t)size);
    close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"a.tif", "a",     "a.vgi",    "a.pcr",
                                        "a.mhd", "a.nii", "a.nii.gz", "a.log"};
    static bool has_folder;
    char folder[] = "/tmp/fuzz_scan.XXXXXX";
    static const uint8_t voxels[4096] = "BM";
    REQUIRE(has_folder || (has_folder = mkdtemp(folder) && chdir(folder) == 0));
    if (size == 0)
        return 0;
    const char *path = names[data[size - 1] % 8];
    write_file("a.vol", voxels, sizeof voxels);
    write_file(path, data, size - 1);
    if (strcmp(path, "a.log") == 0) {
        vh_arena arena = {0};
        vh_notes notes = {.arena = &arena};
        vh_stack stack = {.slices = &(vh_page){.path = "a0001.bmp"}, .count = 1};
        vh_apply_skyscan_log(&stack, &(vh_stack_request){.arena = &arena, .notes = &notes}, NULL);
        vh_arena_release(&arena);
    }
    for (int chosen = VH_NOT_CHOSEN; chosen <= 1; chosen += 2) {
        const vh_scan_options options = {.channel = chosen, .time = VH_NOT_CHOSEN};
        vh_scan *scan = NULL;
        voxhom_error error;
        if (vh_scan_open((const char *[]){path}, 1, &options, &scan, &error) == VOXHOM_OK)
            read_twice(scan);
        vh_scan_close(scan);
    }
    unlink(path);
    return 0;
}
