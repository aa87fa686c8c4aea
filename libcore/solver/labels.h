/* Holds the rules against the labels that a sample has. */
#ifndef VOXHOM_LIBCORE_SOLVER_LABELS_H
#define VOXHOM_LIBCORE_SOLVER_LABELS_H

#include "libcore/physics/physics.h"

/* Fails unless every label but the outside has a rule of this kind. */
voxhom_status vh_check_labels(const vh_sample *sample, const voxhom_materials *materials,
                              const vh_rule_kind *kind, voxhom_error *error);

/* A rule that does nothing is most often a mistyped label. */
void vh_warn_of_idle_rules(const vh_sample *sample, const voxhom_materials *materials,
                           const vh_physics *physics, vh_warnings *warnings);

#endif
