/* The bytes that a part of a file decodes to, from the start onward. */
#ifndef VOXHOM_IO_SCAN_STORED_STREAM_H
#define VOXHOM_IO_SCAN_STORED_STREAM_H

#include "io/scan/stack.h"

typedef enum {
    VH_PLAIN,
    VH_DEFLATED, /* gzip or zlib */
    VH_BYTE_RLE, /* Amira's */
    VH_DECIMAL,  /* numbers as text, which become values of the layout's type */
    VH_SHARES    /* the same from 0 to 1, for bytes */
} vh_encoding;

typedef struct vh_stream vh_stream;

/* The layout may be NULL, but for text. Close the stream after a failure too. */
voxhom_status vh_stream_open(const char *path, uint64_t offset, vh_encoding encoding,
                             const vh_layout *layout, vh_stream **stream, voxhom_error *error);
void vh_stream_close(vh_stream *stream);

/* Reads from this place among the decoded bytes. Going back means starting again. */
voxhom_status vh_stream_read(vh_stream *stream, uint64_t place, void *buffer, size_t bytes,
                             voxhom_error *error);

/* Decodes the rest where that has a checksum. */
voxhom_status vh_stream_verify(vh_stream *stream, voxhom_error *error);

/* Where in the file the decoding stands. */
uint64_t vh_stream_offset(const vh_stream *stream);

#endif
