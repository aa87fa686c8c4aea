/* JPEG, through libjpeg. That only warns of damage, and goes on with grey; here it is an error. */
#include "io/scan/formats/readers.h"
#include "io/scan/stored/picture.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

#include <jerror.h>

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf escape;
    uint8_t *file, *row;
} session;

static void on_error(j_common_ptr jpeg)
{
    longjmp(((session *)jpeg)->escape, 1);
}

static void on_message(j_common_ptr jpeg, int level)
{
    if (level < 0 && jpeg->err->msg_code != JWRN_JFIF_MAJOR &&
        jpeg->err->msg_code != JWRN_ADOBE_XFORM)
        on_error(jpeg);
}

static voxhom_status read_rows(session *s, const vh_page *page, vh_page_part part, uint8_t *values,
                               voxhom_error *error)
{
    const int64_t width = page->layout.width;
    s->row = malloc((size_t)(width * page->layout.samples));
    if (!s->row)
        return VH_SCAN_NO_MEMORY(error);
    jpeg_start_decompress(&s->jpeg);
    const vh_page_part one = {0, 1, part.first_sample, part.samples};
    for (int64_t y = -part.first_row; s->jpeg.output_scanline < s->jpeg.output_height; y++)
        if (jpeg_read_scanlines(&s->jpeg, &s->row, 1) && y >= 0 && y < part.rows)
            vh_page_take(page, one, s->row, 0, values + y * width * part.samples);
    jpeg_finish_decompress(&s->jpeg);
    return VOXHOM_OK;
}

static voxhom_status read_guarded(session *s, vh_page *page, vh_page_part part, void *values,
                                  voxhom_error *error)
{
    if (setjmp(s->escape)) {
        char complaint[JMSG_LENGTH_MAX];
        s->errors.format_message((j_common_ptr)&s->jpeg, complaint);
        return s->errors.msg_code == JERR_OUT_OF_MEMORY ? VH_SCAN_NO_MEMORY(error)
                                                        : VH_CORRUPT(error, page->path, complaint);
    }
    jpeg_create_decompress(&s->jpeg);
    jpeg_mem_src(&s->jpeg, s->file, page->offset);
    jpeg_read_header(&s->jpeg, TRUE);
    const vh_page listed = *page;
    page->layout =
        (vh_layout){s->jpeg.image_width, s->jpeg.image_height,       s->jpeg.num_components, 8,
                    VH_UNSIGNED,         s->jpeg.num_components == 3};
    const voxhom_status status =
        values ? vh_check_unchanged(&listed, &page->layout, error) : VOXHOM_OK;
    return status || !values ? status : read_rows(s, page, part, values, error);
}

/* Fills the page from the header, with the file's size for its offset; and the values, unless
 * NULL. */
static voxhom_status read_file(vh_page *page, vh_page_part part, void *values, voxhom_error *error)
{
    vh_input input;
    voxhom_status status = vh_input_open(&input, page->path, error);
    if (status)
        return status;
    session s = {.file = malloc(input.size + 1)};
    s.jpeg.err = jpeg_std_error(&s.errors);
    s.errors.error_exit = on_error;
    s.errors.emit_message = on_message;
    page->offset = s.file ? vh_input_read(&input, 0, s.file, input.size) : 0;
    vh_input_close(&input);
    status = s.file ? read_guarded(&s, page, part, values, error) : VH_SCAN_NO_MEMORY(error);
    jpeg_destroy_decompress(&s.jpeg);
    free(s.file);
    free(s.row);
    return status;
}

static voxhom_status decode(const vh_page *page, vh_page_part part, void *values,
                            voxhom_error *error)
{
    vh_page found = *page;
    return read_file(&found, part, values, error);
}

voxhom_status vh_read_jpeg(const char *path, const vh_stack_request *request, vh_stack *stack,
                           voxhom_error *error)
{
    vh_page page = {.path = path, .decode = decode, .traits.is_lossy = true};
    const voxhom_status status = read_file(&page, (vh_page_part){0}, NULL, error);
    return status ? status : vh_picture_stack(page, page.offset, 1024, request, stack, error);
}
