/* The scan that a tool's operands name, as a source for the filters. */
#ifndef VOXHOM_APPS_SEGMENT_INPUT_H
#define VOXHOM_APPS_SEGMENT_INPUT_H

#include "apps/segment/request.h"

typedef struct {
    vh_scan *scan;
    const vh_scan_info *info;
    voxhom_source source;
    double voxel_size[3]; /* 1 where it is unknown */
    bool in_micrometres;
    const char *voxel_size_source; /* "--voxel-size", "ImageJ metadata", ...; NULL if unknown */
} vh_scan_input;

/* Opens the scan, protects its files from the outputs and passes on what its reader has to say. The
 * caller closes input->scan, after a failure too. */
voxhom_status vh_open_scan_input(vh_cli *cli, const vh_segment_request *request,
                                 vh_scan_input *input);

/* A segmenter that shows its progress and keeps within the memory available, of which the caller
 * and the source take `reserved` bytes. */
voxhom_status vh_start_segmenter(vh_cli *cli, const voxhom_source *source,
                                 voxhom_filter_options options, double reserved,
                                 voxhom_segmenter **segmenter);

/* The same, with room for the scan's reader. */
voxhom_status vh_start_on_scan(vh_cli *cli, const vh_scan_input *input,
                               const voxhom_filter_options *options, voxhom_segmenter **segmenter);

/* "voxhom-tiff2grid", the operands, and the options typed from the tables of a list that ends with
 * NULL, quoted for a shell. */
voxhom_status vh_write_scan_command(vh_cli *cli, const vh_option *const *tables, FILE *stream);

#endif
