/* PNG, through libpng and without any of its conversions. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/picture.h"

#include <png.h>
#include <stdlib.h>

typedef struct {
    vh_input input;
    uint64_t offset;
    png_structp png;
    png_infop info;
    uint8_t *rows;
    char complaint[160];
} session;

static void on_error(png_structp png, png_const_charp text)
{
    session *s = png_get_error_ptr(png);
    (void)snprintf(s->complaint, sizeof s->complaint, "%s", vh_printable(text).text);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp text)
{
    (void)png, (void)text;
}

static void read_bytes(png_structp png, png_bytep buffer, size_t bytes)
{
    session *s = png_get_io_ptr(png);
    if (vh_input_read(&s->input, s->offset, buffer, bytes) < bytes)
        png_error(png, "it ends too soon");
    s->offset += bytes;
}

static void read_header(session *s, vh_page *page)
{
    png_set_read_fn(s->png, s, read_bytes);
    png_set_keep_unknown_chunks(s->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_compression_buffer_size(s->png, 1 << 16);
    png_read_info(s->png, s->info);
    const int kind = png_get_color_type(s->png, s->info);
    page->layout = (vh_layout){.width = png_get_image_width(s->png, s->info),
                               .height = png_get_image_height(s->png, s->info),
                               .samples = png_get_channels(s->png, s->info),
                               .bits = png_get_bit_depth(s->png, s->info),
                               .is_rgb = png_get_channels(s->png, s->info) >= 3};
    page->traits.alpha_samples = (kind & PNG_COLOR_MASK_ALPHA) != 0;
    png_colorp palette = NULL;
    int count = 0;
    if (kind == PNG_COLOR_TYPE_PALETTE && png_get_PLTE(s->png, s->info, &palette, &count))
        vh_take_palette(page, &palette->red, count, sizeof *palette);
}

/* All rows, as the checksum comes last. */
static voxhom_status read_rows(session *s, const vh_page *page, vh_page_part part, void *values,
                               voxhom_error *error)
{
    const int passes = png_set_interlace_handling(s->png);
    png_read_update_info(s->png, s->info);
    const int64_t pitch = (int64_t)png_get_rowbytes(s->png, s->info);
    s->rows = calloc((size_t)page->layout.height, (size_t)pitch);
    if (!s->rows)
        return VH_SCAN_NO_MEMORY(error);
    for (int pass = 0; pass < passes; pass++)
        for (int64_t y = 0; y < page->layout.height; y++)
            png_read_row(s->png, s->rows + y * pitch, NULL);
    png_read_end(s->png, NULL);
    vh_page_take(page, part, s->rows + part.first_row * pitch, pitch, values);
    return VOXHOM_OK;
}

static voxhom_status read_guarded(session *s, vh_page *page, vh_page_part part, void *values,
                                  voxhom_error *error)
{
    if (setjmp(png_jmpbuf(s->png)))
        return VH_CORRUPT(error, page->path, s->complaint);
    const vh_page listed = *page;
    read_header(s, page);
    const voxhom_status status =
        values ? vh_check_unchanged(&listed, &page->layout, error) : VOXHOM_OK;
    page->offset = s->input.size;
    return status || !values ? status : read_rows(s, page, part, values, error);
}

/* Fills the page from the header, with the file's size for its offset; and the values, unless
 * NULL. */
static voxhom_status read_file(vh_page *page, vh_page_part part, void *values, voxhom_error *error)
{
    session s = {0};
    voxhom_status status = vh_input_open(&s.input, page->path, error);
    if (status)
        return status;
    s.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &s, on_error, on_warning);
    s.info = s.png ? png_create_info_struct(s.png) : NULL;
    status = s.info ? read_guarded(&s, page, part, values, error) : VH_SCAN_NO_MEMORY(error);
    png_destroy_read_struct(&s.png, &s.info, NULL);
    free(s.rows);
    vh_input_close(&s.input);
    return status;
}

static voxhom_status decode(const vh_page *page, vh_page_part part, void *values,
                            voxhom_error *error)
{
    vh_page found = *page;
    return read_file(&found, part, values, error);
}

voxhom_status vh_read_png(const char *path, const vh_stack_request *request, vh_stack *stack,
                          voxhom_error *error)
{
    vh_page page = {.path = path, .decode = decode, .is_big_endian = true};
    const voxhom_status status = read_file(&page, (vh_page_part){0}, NULL, error);
    return status ? status : vh_picture_stack(page, page.offset, 1032, request, stack, error);
}
