/* What the tools are told of a stack. */
#ifndef VOXHOM_IO_SCAN_DESCRIPTION_H
#define VOXHOM_IO_SCAN_DESCRIPTION_H

#include "io/scan/stack.h"

/* Adds the last notes, and hands them all to `info`, whose texts live in their arena. `is_labels`
 * says that the stack's colours are read as labels. */
void vh_describe_stack(const vh_stack *stack, bool is_labels, const vh_scan_options *options,
                       vh_notes *notes, vh_scan_info *info);

#endif
