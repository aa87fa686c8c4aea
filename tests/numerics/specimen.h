/* Small grids with their phases, held by value, and the geometries that the tests use. */
#ifndef VOXHOM_TESTS_NUMERICS_SPECIMEN_H
#define VOXHOM_TESTS_NUMERICS_SPECIMEN_H

#include <gsl/gsl_rng.h>
#include <voxhom/voxhom.h>

enum {
    SPECIMEN_MAX_VOXELS = 64 * 64 * 64
};

typedef struct {
    int size[3];
    double voxel_size[3];
    int phase_count;
    voxhom_phase phases[VOXHOM_MAX_PHASES];
    uint8_t phase_of[SPECIMEN_MAX_VOXELS]; /* an index into `phases` */
} specimen;

/* Declares the index v and the position at[3]. NOLINTBEGIN(bugprone-macro-parentheses) */
#define FOR_EACH_VOXEL(s, v, at)                                                                   \
    for (int v = 0, at[3] = {0, 0, 0}; v < voxel_count(s); v++, step_position(s, at))
/* NOLINTEND(bugprone-macro-parentheses) */

int voxel_count(const specimen *s);
int voxel_at(const specimen *s, const int at[3]);
void step_position(const specimen *s, int at[3]);

/* The voxel `distance` further along an axis, wrapping round the cell. */
int voxel_beside(const specimen *s, const int at[3], int axis, int distance);

/* Entry ij of a voxel's conductivity. */
double conductivity_at(const specimen *s, int voxel, int i, int j);

/* Cubes, all of phase 0. Phase i of four has label i; phase 1 conducts k1, and the others k0. */
specimen specimen_of(int nx, int ny, int nz, double k0, double k1);
void set_isotropic(specimen *s, int phase, double k);
void set_tensor(specimen *s, int phase, const double k[6]);

/* Each of these puts phase 1 into the specimen, unless it names a phase. */
void draw_box(specimen *s, const int from[3], const int to[3], int phase);
void draw_noise(specimen *s, gsl_rng *random, double fraction, int phase);
void draw_balls(specimen *s, gsl_rng *random, double fraction, double radius, int phase);
void draw_separate_grains(specimen *s, gsl_rng *random, int pitch);
void draw_centred_ball(specimen *s, double fraction); /* a disc, where there is one slice */
void draw_serpentine(specimen *s);                    /* along x in every other row; climbs in y */
void draw_neck(specimen *s, int axis); /* fills all but a wall across the axis, with one hole */

/* Three phases in noise, with full tensors or their diagonals, on voxels that are not cubes. */
specimen mixed_specimen(int nx, int ny, int nz, bool full_tensors);

/* Repeats the cell along an axis; `mirrored` reflects every other copy. */
specimen tiled(const specimen *s, int axis, int copies, bool mirrored);

gsl_rng *seeded_random(unsigned long seed);

#endif
