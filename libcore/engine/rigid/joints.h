/* Sums the joints of one plane of bodies, on one thread. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_JOINTS_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_JOINTS_H

#include "libcore/engine/rigid/bodies.h"

enum {
    VH_RECENT_JOINTS = 4096
};

typedef struct {
    struct vh_joint_sum *sums;
    int64_t count, capacity;
    bool failed;
    struct {
        int32_t from, to, at;
    } recent[VH_RECENT_JOINTS];
} vh_joint_sums;

/* False when memory is short. vh_joints_finish is due either way. */
bool vh_joints_begin(vh_joint_sums *sums, const vh_level *level, int64_t z)
    VH_PER_VARIANT(vh_joints_begin);

/* Adds a 6 x 6 joint, column by column, between parts of two bodies. */
void vh_joint_add(vh_joint_sums *sums, int32_t from, int32_t to, vh_lever here, vh_lever there,
                  const double block[36]) VH_PER_VARIANT(vh_joint_add);

/* Holds each of a body's motions with this stiffness. */
void vh_joint_ground(vh_joint_sums *sums, int32_t body, double stiffness)
    VH_PER_VARIANT(vh_joint_ground);

/* Stores the plane, and frees the sums. A lack of memory shows in the arena. */
void vh_joints_finish(vh_joint_sums *sums, const vh_level *level, int64_t z, vh_arena *arena)
    VH_PER_VARIANT(vh_joints_finish);

/* What to add to a node's number in the plane `other`, for a joint from plane z. */
static inline int32_t vh_joint_offset(const vh_level *level, int64_t z, int64_t other)
{
    const int64_t *start = level->bodies->nodes.start;
    return level->all_planes > 1 ? (int32_t)(start[other] - start[z]) : 0;
}

#endif
