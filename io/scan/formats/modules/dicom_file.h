/* One DICOM file, through DCMTK. Nothing of the patient, the study or the site is taken from it. */
#ifndef VOXHOM_IO_SCAN_FORMATS_MODULES_DICOM_FILE_H
#define VOXHOM_IO_SCAN_FORMATS_MODULES_DICOM_FILE_H

#include <voxhom/voxhom.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    bool is_image; /* unlike a directory or a report */
    int columns, rows, samples, bits_allocated, bits_stored, high_bit, frames;
    bool is_signed, is_min_white, is_rescaled, is_lossy, is_planar;
    uint64_t stored_bytes; /* of its values, if they are not compressed */
    int series_number;
    uint64_t series; /* a digest of its identifier */
    double instance;
    double pixel_spacing[2], slice_spacing; /* in mm, between rows and between columns; or 0 */
    double orientation[6];                  /* along a row and a column; or 0 */
} vh_dicom_facts;

/* `position` is NULL where the frame has none. Returns false when memory is short. */
typedef bool (*vh_dicom_frame_taker)(void *context, const vh_dicom_facts *facts, int frame,
                                     const double *position);

voxhom_status vh_dicom_list(const char *path, vh_dicom_frame_taker take, void *context,
                            voxhom_error *error);

/* Decodes a frame of `bytes`, in the machine's byte order, into a buffer one byte longer. */
voxhom_status vh_dicom_decode(const char *path, int frame, void *values, size_t bytes,
                              vh_dicom_facts *facts, voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
