#include "io/scan/formats/tiff/directory.h"
#include "io/scan/formats/tiff/entries.h"
#include "io/scan/formats/tiff/pages.h"
#include "io/scan/notes.h"

#include <inttypes.h>
#include <string.h>

enum {
    FEI_TAG = 34682
};

/* The most that a codec can make of one byte, or 0 where that is as good as unbounded. */
static uint64_t best_ratio(uint16_t compression)
{
    switch (compression) {
    case COMPRESSION_NONE:
        return 1;
    case COMPRESSION_PACKBITS:
        return 64;
    case COMPRESSION_DEFLATE:
    case COMPRESSION_ADOBE_DEFLATE:
        return 1032;
    case COMPRESSION_LZW:
        return 4096;
    case COMPRESSION_LZMA:
    case COMPRESSION_ZSTD:
        return 65536;
    default:
        return 0;
    }
}

static voxhom_status check_block(vh_tiff_handle *handle, const vh_page *page,
                                 const vh_tiff_blocks *blocks, uint32_t block, voxhom_error *error)
{
    const uint64_t file_size = handle->file->size;
    const uint64_t offset = TIFFGetStrileOffset(handle->tiff, block);
    const uint64_t stored = TIFFGetStrileByteCount(handle->tiff, block);
    const uint64_t ratio = blocks->need_conversion ? 0 : best_ratio(page->traits.compression);
    const uint64_t decoded =
        blocks->row_bytes * (uint64_t)vh_tiff_block_rows(blocks, &page->layout, block);
    if (offset == 0 || stored == 0) {
        vh_tiff_handle_reject(handle, "some of its strips or tiles were never written");
        return vh_tiff_handle_failure(handle, page->number, error);
    }
    /* Some writers give the short last strip the byte count of a full one. */
    const uint64_t needed = ratio == 1 ? decoded : stored;
    if (offset > file_size || needed > file_size - offset)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is truncated, or its header is corrupt: it ends after %" PRIu64
                       " bytes, before the end of page %" PRId64
                       " (counting from 0), which claims %s; " VH_COPY_AGAIN,
                       page->path, file_size, page->number, vh_layout_describe(&page->layout).text);
    if (ratio && decoded / ratio > stored)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is corrupt at page %" PRId64 " (counting from 0), which claims %s but "
                       "has too few bytes for that size; " VH_COPY_AGAIN,
                       page->path, page->number, vh_layout_describe(&page->layout).text);
    return VOXHOM_OK;
}

/* Checks every block, and finds out whether the page can be read without libtiff. */
static voxhom_status locate_data(vh_tiff_handle *handle, const vh_tiff_blocks *blocks,
                                 vh_page *page, voxhom_error *error)
{
    TIFF *tiff = handle->tiff;
    const uint64_t start = TIFFGetStrileOffset(tiff, 0);
    page->block_bytes = blocks->row_bytes * (uint64_t)blocks->height;
    page->is_big_endian = TIFFIsBigEndian(tiff);
    bool is_plain = page->traits.compression == COMPRESSION_NONE && !blocks->are_tiles &&
                    blocks->planes == 1 && !blocks->need_conversion &&
                    vh_tiff_short(tiff, TIFFTAG_FILLORDER, FILLORDER_MSB2LSB) == FILLORDER_MSB2LSB;
    const int64_t count = blocks->across * blocks->down * blocks->planes;
    for (uint32_t block = 0; block < count; block++) {
        const voxhom_status status = check_block(handle, page, blocks, block, error);
        if (status != VOXHOM_OK)
            return status;
        is_plain &= TIFFGetStrileOffset(tiff, block) == start + block * page->block_bytes;
    }
    page->decode = is_plain ? NULL : vh_tiff_decode;
    page->offset = is_plain ? start : TIFFCurrentDirOffset(tiff);
    return VOXHOM_OK;
}

static vh_tiff_tags read_tags(vh_tiff_handle *handle, vh_arena *arena)
{
    static const double units[] = {0, 0, 25400, 10000, 1000, 1}; /* the last two are tifffile's */
    TIFF *tiff = handle->tiff;
    const char *description = NULL;
    float x = 0, y = 0;
    uint16_t page = 0, page_total = 0;
    TIFFGetField(tiff, TIFFTAG_PAGENUMBER, &page, &page_total);
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    if (description && strncmp(description, "\xEF\xBB\xBF", 3) == 0) /* a byte-order mark */
        description += 3;
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &x);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &y);
    const int unit = vh_tiff_entry_short(handle, TIFFTAG_RESOLUTIONUNIT);
    return (vh_tiff_tags){
        .description = description ? vh_arena_printf(arena, "%s", description) : "",
        .resolution = {x, y},
        .page_total = page_total,
        .unit_micrometres = unit < 6 ? units[unit] : 0,
        .second_description = vh_tiff_entry_text(handle, TIFFTAG_IMAGEDESCRIPTION, 1, arena),
        .fei = vh_tiff_entry_text(handle, FEI_TAG, 0, arena)};
}

static bool is_preview(TIFF *tiff)
{
    uint32_t type = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &type);
    return type & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
}

static voxhom_status add_page(vh_tiff_handle *handle, bool skip_previews, vh_arena *arena,
                              vh_tiff_index *index, voxhom_error *error)
{
    vh_page *pages = vh_arena_grow(arena, index->pages, index->page_count, sizeof *pages);
    if (!pages)
        return VH_SCAN_NO_MEMORY(error);
    index->pages = pages;
    vh_page *page = &pages[index->page_count];
    *page = (vh_page){.path = index->path, .number = (int64_t)index->page_count++};
    page->traits.is_preview = skip_previews && is_preview(handle->tiff);
    if (page->traits.is_preview)
        return VOXHOM_OK;
    if (!index->tags.description)
        index->tags = read_tags(handle, arena);
    vh_tiff_blocks blocks;
    const voxhom_status status = vh_tiff_read_layout(handle, page, &blocks, error);
    return status == VOXHOM_OK ? locate_data(handle, &blocks, page, error) : status;
}

/* One handle of libtiff reads no more than 2^20 directories. */
static bool next_directory(vh_tiff_handle *handle, int64_t pages)
{
    if (pages % (1 << 19) != 0)
        return TIFFReadDirectory(handle->tiff);
    if (pages == VH_MAX_PAGES)
        return vh_tiff_handle_reject(handle, "it has more pages than can be read");
    const uint64_t next = vh_tiff_next_directory(handle);
    vh_tiff_handle_close(handle);
    return vh_tiff_handle_open(handle, handle->file, "rmch") &&
           TIFFSetSubDirectory(handle->tiff, next);
}

static voxhom_status list_pages(vh_input *input, bool skip_previews, vh_arena *arena,
                                vh_tiff_index *index, voxhom_error *error)
{
    *index = (vh_tiff_index){.path = input->path, .size = input->size};
    vh_tiff_handle handle;
    voxhom_status status = VOXHOM_OK;
    /* "c" keeps a single strip in one piece: libtiff would list it anew in strips of 8 KB. */
    bool has_directory = vh_tiff_handle_open(&handle, input, "rmc");
    while (status == VOXHOM_OK) {
        if (!has_directory || !vh_tiff_handle_is_sound(&handle)) {
            status = vh_tiff_handle_failure(&handle, (int64_t)index->page_count, error);
            break;
        }
        status = add_page(&handle, skip_previews, arena, index, error);
        if (status != VOXHOM_OK || TIFFLastDirectory(handle.tiff))
            break;
        *handle.complaint = '\0';
        has_directory = next_directory(&handle, (int64_t)index->page_count);
    }
    vh_tiff_handle_close(&handle);
    return status;
}

voxhom_status vh_tiff_index_file(const char *path, vh_arena *arena, vh_tiff_index *index,
                                 voxhom_error *error)
{
    vh_input input;
    voxhom_status status = vh_input_open(&input, path, error);
    if (status != VOXHOM_OK)
        return status;
    status = list_pages(&input, true, arena, index, error);
    /* A level taken out of a pyramid keeps its mark, though it is all that the file has. */
    if (status == VOXHOM_OK && !index->tags.description)
        status = list_pages(&input, false, arena, index, error);
    vh_input_close(&input);
    return status == VOXHOM_OK && arena->failed ? VH_SCAN_NO_MEMORY(error) : status;
}
