/* Finding a specimen that does not fill its box, from a thumbnail of the scan or of the labels.
 *
 * Air, a holder and the blank round a field of view do not change along the scan's axis, and a
 * specimen does. So the outside is what is covered by empty lines and squares, larger than any in
 * the specimen's middle, and reaches along an edge of the box. */
#ifndef VOXHOM_LIBCORE_GRID_SPECIMEN_H
#define VOXHOM_LIBCORE_GRID_SPECIMEN_H

#include <stdbool.h>
#include <stdint.h>

/* Every step-th voxel of a volume, from `first`. */
typedef struct {
    int64_t whole[3]; /* the volume's size */
    int64_t first[3], step[3];
    int size[3];
    bool are_labels;
    float *values;
} vh_thumbnail;

/* With at most `most` samples along an axis, and no values yet. */
vh_thumbnail vh_thumbnail_of(const int64_t whole[3], int most, bool are_labels);

static inline int vh_thumbnail_length(const vh_thumbnail *thumbnail)
{
    return thumbnail->size[0] * thumbnail->size[1] * thumbnail->size[2];
}

typedef struct {
    int64_t first[3], end[3]; /* the largest box inside it, in the volume's voxels */
    double outside;           /* the share of the volume that is not specimen */
    bool is_alarming; /* much is outside, and the rest has a microstructure, unlike one inclusion */
} vh_specimen;

/* False when memory is short. */
bool vh_find_specimen(const vh_thumbnail *thumbnail, vh_specimen *specimen);

typedef struct {
    char text[128];
} vh_box_text;

/* As --crop takes it. */
vh_box_text vh_format_box(const int64_t first[3], const int64_t end[3]);

#endif
