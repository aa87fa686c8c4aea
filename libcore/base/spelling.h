/* The names of options in each front end.
 *
 * Messages are written as the command line spells options: "add --bc plates". A public function
 * passes them through here before its caller sees them. An option that the table in spelling.c does
 * not list keeps its name, with underscores for dashes. */
#ifndef VOXHOM_LIBCORE_BASE_SPELLING_H
#define VOXHOM_LIBCORE_BASE_SPELLING_H

#include <voxhom/voxhom.h>

/* For voxhom_choices. */
extern const char *const vh_boundary_names[];
extern const char *const vh_sides_names[];
extern const char *const vh_scheme_names[];
extern const char *const vh_method_names[];
extern const char *const vh_preconditioner_names[];
extern const char *const vh_stop_names[], *const vh_area_names[], *const vh_property_names[];

const char *const *vh_choices(const char *name);

/* Rewrites each option in the text, and the value after it. What passes `size` is cut off. */
void vh_respell(voxhom_spelling spelling, const char *text, char *out, size_t size);

/* The same for the message of a failure; gives the status back. `error` may be NULL. */
voxhom_status vh_respell_error(voxhom_spelling spelling, voxhom_status status, voxhom_error *error);

#endif
