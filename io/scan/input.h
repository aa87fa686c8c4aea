/* A file of a scan, open for reading, which remembers how a read fell short. */
#ifndef VOXHOM_IO_SCAN_INPUT_H
#define VOXHOM_IO_SCAN_INPUT_H

#include <voxhom/voxhom.h>

/* The cure for every kind of damage. */
#define VH_COPY_AGAIN "copy or export the scan again"

typedef struct {
    const char *path;
    int descriptor;
    uint64_t size;
    bool fell_short; /* a read did not get all its bytes: */
    int failure;     /* the errno, or 0 where the file ended */
} vh_input;

voxhom_status vh_input_open(vh_input *input, const char *path, voxhom_error *error);
void vh_input_close(vh_input *input);

/* Returns how many bytes it got. */
size_t vh_input_read(vh_input *input, uint64_t offset, void *buffer, size_t bytes);

/* The error for a page that could not be read, or that the file is too short to hold. */
voxhom_status vh_input_failure(const vh_input *input, int64_t page, voxhom_error *error);

/* A whole number of so many bytes. */
uint64_t vh_load_number(const void *bytes, int count, bool is_big_endian);

#endif
