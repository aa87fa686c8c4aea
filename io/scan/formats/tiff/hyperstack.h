/* Choosing one volume from the channels and time points of a stack. */
#ifndef VOXHOM_IO_SCAN_FORMATS_TIFF_HYPERSTACK_H
#define VOXHOM_IO_SCAN_FORMATS_TIFF_HYPERSTACK_H

#include "io/scan/formats/tiff/metadata.h"

/* Slice z is image first + z * step, in the order of the metadata. */
typedef struct {
    int64_t first, step, count;
    int sample; /* or VH_NOT_CHOSEN */
} vh_volume_choice;

/* `page` is the stack's first. */
voxhom_status vh_choose_volume(const vh_metadata *metadata, const vh_page *page,
                               const vh_stack_request *request, vh_volume_choice *choice,
                               voxhom_error *error);

/* The number of the image at this slice, channel and time point. */
int64_t vh_image_number(const vh_metadata *metadata, const int64_t position[VH_AXES]);

#endif
