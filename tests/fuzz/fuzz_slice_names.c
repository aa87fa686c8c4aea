/* File names, one a line. The slices found in a folder must not depend on its order. */
#include "io/scan/series/slice_names.h"
#include "tests/fuzz/fuzz.h"

enum {
    MOST = 64
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = text_of(data, size), *rest = text;
    const char *forward[MOST], *backward[MOST], *typed[MOST];
    size_t count = 0;
    while (rest && count < MOST)
        forward[count++] = strsep(&rest, "\n");
    for (size_t i = 0; i < count; i++)
        typed[i] = backward[count - 1 - i] = forward[i];

    vh_arena arena = {0};
    vh_notes notes = {.arena = &arena};
    voxhom_error error;
    vh_path_list a = {forward, count}, b = {backward, count}, c = {typed, count};
    const voxhom_status status = vh_select_slices(&a, "folder", &notes, &error);
    REQUIRE(vh_select_slices(&b, "folder", &notes, &error) == status);
    if (status == VOXHOM_OK) {
        REQUIRE(a.count >= 1 && a.count <= count && a.count == b.count);
        REQUIRE(memcmp(forward, backward, a.count * sizeof *forward) == 0);
    }
    if (vh_select_slices(&c, NULL, &notes, &error) == VOXHOM_OK)
        REQUIRE(c.count >= 1 && c.count <= count);
    vh_arena_release(&arena);
    free(text);
    return 0;
}
