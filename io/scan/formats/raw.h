/* Raw volumes: nothing but values, x fastest, after a header that is skipped. */
#ifndef VOXHOM_IO_SCAN_FORMATS_RAW_H
#define VOXHOM_IO_SCAN_FORMATS_RAW_H

#include "io/scan/formats/raw_check.h"
#include "io/scan/stack.h"

/* Parses NXxNYxNZ:TYPE[:OFFSET]. The offset and the volume together have fewer than 2^63 bytes. */
voxhom_status vh_raw_parse(const char *text, vh_raw_format *format, voxhom_error *error);

/* As a vh_reader. */
voxhom_status vh_raw_stack(const char *path, const vh_raw_format *format,
                           const vh_stack_request *request, vh_stack *stack, voxhom_error *error);

#endif
