/* ImageJ's, OME's and tifffile's descriptions, down to the voxel size and the choice of volume. */
#include "io/scan/formats/tiff/dialects.h"
#include "io/scan/formats/tiff/hyperstack.h"
#include "io/scan/voxel_size.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

static void check_choices(const vh_metadata *metadata, const vh_page *page, vh_notes *notes)
{
    for (int chosen = 0; chosen < 9; chosen++) {
        const vh_scan_options options = {.channel = chosen % 3 - 1, .time = chosen / 3 - 1};
        const vh_stack_request request = {&options, false, notes->arena, notes};
        vh_volume_choice choice;
        if (vh_choose_volume(metadata, page, &request, &choice, NULL) != VOXHOM_OK)
            continue;
        REQUIRE(choice.first >= 0 && choice.step >= 1 && choice.count >= 1);
        REQUIRE(choice.first + (choice.count - 1) * choice.step < vh_metadata_images(metadata));
        REQUIRE(choice.sample < page->layout.samples);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *description = text_of(data, size);
    vh_arena arena = {0};
    vh_notes notes = {.arena = &arena};
    const vh_page page = {.path = "a.tif",
                          .layout = {9, 7, size % 4 ? 1 : 3, 8, VH_UNSIGNED, size % 8 == 0}};
    const vh_tiff_tags tags = {description,          size % 5 ? NULL : description,
                               description,          {0.769230F, (double)size},
                               size % 3 ? 0 : 10000, 0};
    const vh_metadata_source source = {page.path, &tags, &page.layout, 6, &arena, &notes};

    vh_metadata metadata;
    if (vh_metadata_parse(&source, &metadata, NULL) == VOXHOM_OK) {
        REQUIRE(metadata.extent[0] >= 1 && metadata.extent[1] >= 1 && metadata.extent[2] >= 1);
        REQUIRE((1 << metadata.order[0] | 1 << metadata.order[1] | 1 << metadata.order[2]) == 7);
        double voxel[3] = {1, 1, 1};
        vh_stated_voxel_size(metadata.edge, &notes, voxel);
        for (int axis = 0; axis < 3; axis++)
            REQUIRE(voxel[axis] > 0 && isfinite(voxel[axis]));
        check_choices(&metadata, &page, &notes);
    }
    for (size_t i = 0; i < notes.count; i++)
        for (const char *c = notes.items[i].text; *c; c++)
            REQUIRE(*c >= ' ' && *c <= '~');
    vh_arena_release(&arena);
    free(description);
    return 0;
}
