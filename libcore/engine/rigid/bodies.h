/* A level whose nodes are rigid bodies. Each has a shift, and a turn about its origin that counts
 * in units of the level's length. Node 0 of each plane has no links, and stays 0. */
#ifndef VOXHOM_LIBCORE_ENGINE_RIGID_BODIES_H
#define VOXHOM_LIBCORE_ENGINE_RIGID_BODIES_H

#include "libcore/engine/multigrid/level.h"

typedef struct {
    int32_t to;     /* a node, counted from the start of this one's plane */
    real block[38]; /* 6 x 6, column by column, and zeros for a vector load to run into */
} vh_joint;

typedef struct {
    int32_t end;      /* of its joints in the plane's; the first is with itself */
    real inverse[38]; /* of that one */
} vh_body;

typedef struct {
    real at[3];
} vh_origin;

typedef struct vh_bodies_level {
    vh_layout nodes; /* the vectors' layout has six times as many */
    double length;
    vh_body *bodies;
    vh_origin *origins;
    vh_joint **joints; /* by plane */
} vh_bodies_level;

typedef struct {
    const vh_body *bodies;
    const vh_joint *joints;
    int64_t count;
} vh_body_plane;

static inline vh_body_plane vh_body_plane_of(const vh_level *level, int64_t z)
{
    const vh_bodies_level *own = level->bodies;
    return (vh_body_plane){own->bodies + own->nodes.start[z], own->joints[z],
                           vh_plane_size(&own->nodes, z)};
}

/* Where a part lies in the body that it belongs to, in the latter's length. */
typedef struct {
    double arm[3];
    double ratio; /* of the part's length to the body's */
} vh_lever;

static inline vh_lever vh_lever_of(vh_origin part, vh_origin body, double part_length,
                                   double per_length)
{
    return (vh_lever){{(part.at[0] - body.at[0]) * per_length,
                       (part.at[1] - body.at[1]) * per_length,
                       (part.at[2] - body.at[2]) * per_length},
                      part_length * per_length};
}

/* Turns a force and a moment on the part, `step` apart, into those on the body. */
static inline void vh_lever_gather(vh_lever l, double *f, int64_t step)
{
    f[3 * step] = l.ratio * f[3 * step] + l.arm[1] * f[2 * step] - l.arm[2] * f[step];
    f[4 * step] = l.ratio * f[4 * step] + l.arm[2] * f[0] - l.arm[0] * f[2 * step];
    f[5 * step] = l.ratio * f[5 * step] + l.arm[0] * f[step] - l.arm[1] * f[0];
}

/* The transpose of that: the part's motion from the body's. */
static inline void vh_lever_spread(vh_lever l, const real body[6], double part[6])
{
    part[0] = body[0] + body[4] * l.arm[2] - body[5] * l.arm[1];
    part[1] = body[1] + body[5] * l.arm[0] - body[3] * l.arm[2];
    part[2] = body[2] + body[3] * l.arm[1] - body[4] * l.arm[0];
    for (int i = 3; i < 6; i++)
        part[i] = l.ratio * body[i];
}

#endif
