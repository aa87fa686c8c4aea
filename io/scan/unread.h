/* Files that are not read: calling them by their name, with the way to export them. */
#ifndef VOXHOM_IO_SCAN_UNREAD_H
#define VOXHOM_IO_SCAN_UNREAD_H

#include "io/scan/input.h"

enum {
    VH_SIGNATURE_BYTES = 512
};

/* Whether it is empty, or one of those that are known. A gzip file does not count. */
bool vh_is_unread(const char *path);

/* Always fails. */
voxhom_status vh_refuse_unread(const char *path, voxhom_error *error);

#endif
