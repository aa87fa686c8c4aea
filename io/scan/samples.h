/* How an image stores its values, and turning them into a voxhom_type. */
#ifndef VOXHOM_IO_SCAN_SAMPLES_H
#define VOXHOM_IO_SCAN_SAMPLES_H

#include <voxhom/voxhom.h>

#define VH_HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

typedef enum {
    VH_UNSIGNED,
    VH_SIGNED,
    VH_FLOAT
} vh_number_kind;

typedef struct {
    int64_t width, height;
    int samples; /* a pixel */
    int bits;    /* a sample: 1 to 64; 16, 24, 32 or 64 for floats */
    vh_number_kind kind;
    bool is_rgb; /* the first three samples are red, green and blue */
} vh_layout;

/* The smallest type that holds every sample. */
voxhom_type vh_layout_type(const vh_layout *layout);
size_t vh_layout_value_bytes(const vh_layout *layout);

/* The bytes that so many stored samples take: a row ends on a whole byte. */
uint64_t vh_layout_row_bytes(const vh_layout *layout, int64_t samples);

/* "uint", "int" or "float": the bits complete the name of a type. */
const char *vh_number_kind_name(vh_number_kind kind);

bool vh_layouts_match(const vh_layout *a, const vh_layout *b);

typedef struct {
    char text[96];
} vh_layout_text;

/* "640 x 480 pixels of uint16" */
vh_layout_text vh_layout_describe(const vh_layout *layout);

/* Every `step`th item of an array, from `first`. */
typedef struct {
    int64_t first, step;
} vh_stride;

/* Converts `count` samples of a stored row to the layout's type. Samples of 16, 24, 32 and 64 bits
 * have the byte order given; all others form a stream of bits, the most significant first. */
void vh_unpack(const vh_layout *layout, bool is_big_endian, const uint8_t *row, vh_stride from,
               int64_t count, void *values, vh_stride to);

/* Reverses the bytes of each value, in place. */
void vh_swap_bytes(void *values, size_t value_bytes, int64_t count);

#endif
