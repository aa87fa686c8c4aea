/* What the readers of PNG, BMP and JPEG share. */
#ifndef VOXHOM_IO_SCAN_STORED_PICTURE_H
#define VOXHOM_IO_SCAN_STORED_PICTURE_H

#include "io/scan/stack.h"

/* Notes a palette, unless it is the plain ramp of greys. Each entry starts with three bytes of
 * colour. */
void vh_take_palette(vh_page *page, const uint8_t *entries, int count, int entry_bytes);

/* Makes a stack of the one page. A file of `size` bytes decodes to at most `ratio` times that. */
voxhom_status vh_picture_stack(vh_page page, uint64_t size, double ratio,
                               const vh_stack_request *request, vh_stack *stack,
                               voxhom_error *error);

/* The error unless a decoder has found the page that was listed. */
voxhom_status vh_check_unchanged(const vh_page *page, const vh_layout *found, voxhom_error *error);

#endif
