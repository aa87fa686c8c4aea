/* What voxhom calls the things it stores in a .vti. Files of every release rely on these. */
#ifndef VOXHOM_IO_VTK_NAMES_H
#define VOXHOM_IO_VTK_NAMES_H

#define VH_LABEL_ARRAY "phase"
#define VH_VERSION_DATUM "voxhom_format_version"
#define VH_UNIT_DATUM "length_unit"
#define VH_GREY_DATUM "grey_values"
#define VH_DIRECTION_ARRAY "fibre_direction"
#define VH_HISTORY_DATUM "history"

/* LZ4 would not notice a changed byte. This attribute of the label array gives the offset, in the
 * appended data, of one CRC-32 a slice. A program that edits and saves the grid drops it, whereas
 * it would carry field data over, stale. */
#define VH_CHECKSUM_ATTRIBUTE "voxhom_crc32_offset"

#endif
