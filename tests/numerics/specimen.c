#include "tests/numerics/specimen.h"

#include "tests/numerics/solving.h"

#include <math.h>
#include <string.h>

int voxel_count(const specimen *s)
{
    return s->size[0] * s->size[1] * s->size[2];
}

int voxel_at(const specimen *s, const int at[3])
{
    return (at[2] * s->size[1] + at[1]) * s->size[0] + at[0];
}

void step_position(const specimen *s, int at[3])
{
    for (int a = 0; a < 3 && ++at[a] == s->size[a]; a++)
        at[a] = 0;
}

static int wrapped(int i, int n)
{
    return (i % n + n) % n;
}

int voxel_beside(const specimen *s, const int at[3], int axis, int distance)
{
    int to[3] = {at[0], at[1], at[2]};
    to[axis] = wrapped(at[axis] + distance, s->size[axis]);
    return voxel_at(s, to);
}

double conductivity_at(const specimen *s, int voxel, int i, int j)
{
    return s->phases[s->phase_of[voxel]].conductivity[i == j ? i : 6 - i - j];
}

specimen specimen_of(int nx, int ny, int nz, double k0, double k1)
{
    specimen s = {.size = {nx, ny, nz}, .voxel_size = {1, 1, 1}, .phase_count = 4};
    assert_in_range(voxel_count(&s), 1, SPECIMEN_MAX_VOXELS);
    for (int p = 0; p < s.phase_count; p++) {
        s.phases[p].label = p;
        set_isotropic(&s, p, p == 1 ? k1 : k0);
    }
    return s;
}

void set_isotropic(specimen *s, int phase, double k)
{
    set_tensor(s, phase, (double[6]){k, k, k});
}

void set_tensor(specimen *s, int phase, const double k[6])
{
    memcpy(s->phases[phase].conductivity, k, sizeof s->phases[phase].conductivity);
}

void draw_box(specimen *s, const int from[3], const int to[3], int phase)
{
    for (int z = from[2]; z < to[2]; z++)
        for (int y = from[1]; y < to[1]; y++)
            for (int x = from[0]; x < to[0]; x++)
                s->phase_of[voxel_at(s, (int[]){x, y, z})] = phase;
}

void draw_noise(specimen *s, gsl_rng *random, double fraction, int phase)
{
    for (int v = 0; v < voxel_count(s); v++)
        if (gsl_rng_uniform(random) < fraction)
            s->phase_of[v] = phase;
}

/* Returns how many voxels were not of the phase before. */
static int draw_ball(specimen *s, const int centre[3], double radius, int phase)
{
    const int reach = (int)radius;
    int added = 0;
    for (int z = -reach; z <= reach; z++) {
        for (int y = -reach; y <= reach; y++) {
            for (int x = -reach; x <= reach; x++) {
                const int at[3] = {wrapped(centre[0] + x, s->size[0]),
                                   wrapped(centre[1] + y, s->size[1]),
                                   wrapped(centre[2] + z, s->size[2])};
                if (x * x + y * y + z * z <= radius * radius) {
                    added += s->phase_of[voxel_at(s, at)] != phase;
                    s->phase_of[voxel_at(s, at)] = phase;
                }
            }
        }
    }
    return added;
}

void draw_balls(specimen *s, gsl_rng *random, double fraction, double radius, int phase)
{
    for (int filled = 0; filled < fraction * voxel_count(s);) {
        int centre[3];
        for (int a = 0; a < 3; a++)
            centre[a] = (int)gsl_rng_uniform_int(random, s->size[a]);
        filled += draw_ball(s, centre, radius, phase);
    }
}

/* One box of random size in each cell of a lattice, which keeps a voxel free between them. */
void draw_separate_grains(specimen *s, gsl_rng *random, int pitch)
{
    FOR_EACH_VOXEL (s, v, at) {
        if (at[0] % pitch || at[1] % pitch || at[2] % pitch)
            continue;
        int to[3];
        for (int a = 0; a < 3; a++) {
            const int end = at[a] + 1 + (int)gsl_rng_uniform_int(random, pitch - 1);
            to[a] = s->size[a] == 1 ? 1 : end < s->size[a] ? end : s->size[a] - 1;
        }
        draw_box(s, at, to, 1);
    }
}

void draw_centred_ball(specimen *s, double fraction)
{
    const double radius = s->size[2] == 1 ? sqrt(fraction / M_PI) : cbrt(0.75 * fraction / M_PI);
    FOR_EACH_VOXEL (s, v, at) {
        double square = 0;
        for (int a = 0; a < 3; a++)
            square += pow((at[a] + 0.5) / s->size[a] - 0.5, 2);
        s->phase_of[v] = square < radius * radius;
    }
}

/* The last column stays free, so that the turns do not meet across a periodic face. */
void draw_serpentine(specimen *s)
{
    const int last = s->size[0] > 1 ? s->size[0] - 2 : 0;
    FOR_EACH_VOXEL (s, v, at) {
        const int turn = at[1] % 4 == 1 ? last : 0;
        s->phase_of[v] = at[2] == 0 && (at[1] % 2 ? at[0] == turn : at[0] <= last);
    }
}

void draw_neck(specimen *s, int axis)
{
    FOR_EACH_VOXEL (s, v, at) {
        const bool in_hole = at[(axis + 1) % 3] == s->size[(axis + 1) % 3] / 2 &&
                             at[(axis + 2) % 3] == s->size[(axis + 2) % 3] / 3;
        s->phase_of[v] = at[axis] != s->size[axis] / 2 || in_hole;
    }
}

specimen mixed_specimen(int nx, int ny, int nz, bool full_tensors)
{
    specimen s = specimen_of(nx, ny, nz, 1, 12);
    const double f = full_tensors;
    memcpy(s.voxel_size, (double[]){0.5, 1.25, 0.75}, sizeof s.voxel_size);
    set_tensor(&s, 0, (double[]){1.5, 2, 3, 0.3 * f, -0.5 * f, 0.7 * f});
    set_tensor(&s, 2, (double[]){0.4, 0.25, 0.6, -0.1 * f, 0.05 * f, 0});
    gsl_rng *random = seeded_random(1);
    draw_noise(&s, random, 0.4, 1);
    draw_noise(&s, random, 0.25, 2);
    gsl_rng_free(random);
    return s;
}

specimen tiled(const specimen *s, int axis, int copies, bool mirrored)
{
    specimen large = *s;
    const int n = s->size[axis];
    large.size[axis] *= copies;
    assert_in_range(voxel_count(&large), 1, SPECIMEN_MAX_VOXELS);
    FOR_EACH_VOXEL (&large, v, at) {
        int from[3] = {at[0], at[1], at[2]};
        from[axis] = mirrored && at[axis] / n % 2 ? n - 1 - at[axis] % n : at[axis] % n;
        large.phase_of[v] = s->phase_of[voxel_at(s, from)];
    }
    return large;
}

gsl_rng *seeded_random(unsigned long seed)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, seed);
    return random;
}
