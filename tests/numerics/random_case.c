#include "tests/numerics/random_case.h"

#include "tests/numerics/solving.h"

#include <math.h>

static int below(gsl_rng *random, int limit)
{
    return (int)gsl_rng_uniform_int(random, limit);
}

static double between(gsl_rng *random, double low, double high)
{
    return low + (high - low) * gsl_rng_uniform(random);
}

static voxhom_options draw_options(gsl_rng *random, bool large)
{
    static const double tolerances[] = {1e-2, 1e-3, 1e-4, 1e-6, 1e-6, 1e-6, 1e-8, 1e-10};
    const int index = below(random, VARIANTS);
    voxhom_options options = variant(index, tolerances[below(random, COUNT(tolerances))]);
    if (below(random, 3) == 0)
        options.preconditioner = VOXHOM_PRECOND_AUTO;
    if (below(random, 6) == 0)
        options.threads = 2 + below(random, 2);
    const bool on_fields =
        options.boundary == VOXHOM_BC_PERIODIC && options.scheme != VOXHOM_SCHEME_FE;
    if (options.preconditioner != VOXHOM_PRECOND_MULTIGRID && !large && below(random, 10) == 0)
        options.method = VOXHOM_METHOD_BASIC + (on_fields ? below(random, 3) : 0);
    options.loads = below(random, 2) ? 0 : 1 + below(random, 7);
    options.keep_fields = below(random, 4) == 0;
    return options;
}

static specimen draw_size(gsl_rng *random, int least, int most)
{
    static const int edges[] = {1, 1,  2,  2,  3,  4,  5,  6,  7,  8,
                                9, 11, 13, 16, 17, 20, 31, 32, 37, 67};
    int n[3];
    do {
        for (int a = 0; a < 3; a++)
            n[a] = edges[below(random, COUNT(edges))];
    } while (n[0] * n[1] * n[2] < least || n[0] * n[1] * n[2] > most);
    specimen s = specimen_of(n[0], n[1], n[2], 1, 1);
    const double unit = pow(10, below(random, 3) ? 0 : between(random, -7, 3));
    const double stretch = below(random, 2) ? 1 : below(random, 4) ? 3 : 20;
    for (int a = 0; a < 3; a++)
        s.voxel_size[a] = unit * pow(stretch, gsl_rng_uniform(random));
    return s;
}

/* Site percolation sets in at these fractions; finite elements join voxels at corners too. */
static double percolation_threshold(const specimen *s, voxhom_scheme scheme)
{
    const bool flat = s->size[0] < 3 || s->size[1] < 3 || s->size[2] < 3;
    if (scheme == VOXHOM_SCHEME_FE)
        return flat ? 0.407 : 0.098;
    return flat ? 0.593 : 0.312;
}

static const char *draw_geometry(specimen *s, gsl_rng *random, voxhom_scheme scheme, bool large)
{
    switch (below(random, 7)) {
    case 0:
        draw_noise(s, random, between(random, 0.05, 0.95), 1);
        return "noise";
    case 1:
        draw_noise(s, random, percolation_threshold(s, scheme) * between(random, 0.95, 1.2), 1);
        return "noise near percolation";
    case 2:
        draw_separate_grains(s, random, 2 + below(random, large ? 6 : 3));
        return "separate grains";
    case 3:
        draw_serpentine(s);
        return "serpentine";
    case 4:
        draw_neck(s, below(random, 3));
        return "neck";
    case 5:
        draw_balls(s, random, 0.35, between(random, 1, large ? 5 : 2), 1);
        return "balls";
    default:
        draw_balls(s, random, 0.4, between(random, 1, large ? 4 : 2), 1);
        draw_noise(s, random, 0.2, 2);
        return "three phases";
    }
}

/* Correlations below 0.5 in size keep a tensor definite. */
static void draw_tensor(specimen *s, gsl_rng *random, int phase, double k, double spread, bool full)
{
    double tensor[6] = {0};
    for (int a = 0; a < 3; a++)
        tensor[a] = k * pow(spread, between(random, -0.5, 0.5));
    for (int a = 0; a < 3 && full; a++)
        tensor[3 + a] =
            between(random, -0.49, 0.49) * sqrt(tensor[(a + 1) % 3] * tensor[(a + 2) % 3]);
    set_tensor(s, phase, tensor);
}

static void draw_phases(random_case *c, gsl_rng *random, bool large)
{
    const bool spectral = c->options.scheme == VOXHOM_SCHEME_SPECTRAL;
    /* The FFT's step count grows with the contrast, which a large grid makes slow. */
    const bool mild = large && (spectral || c->options.preconditioner == VOXHOM_PRECOND_FFT);
    const bool compares = c->options.method != VOXHOM_METHOD_CG;
    const double decades = compares ? 1 : mild ? 4 : below(random, 3) ? 12 : 3;
    const double ratio = pow(10, below(random, 4) ? between(random, -decades, decades)
                                                  : (below(random, 2) ? decades : -decades));
    const double unit = pow(10, below(random, 2) ? 0 : between(random, -15, 15));
    const double spread = below(random, 2) ? 1 : compares || below(random, 4) ? 5 : 100;
    double k[3] = {unit, unit * ratio, unit * pow(ratio, gsl_rng_uniform(random))};
    if (!spectral && !compares && below(random, 3) == 0)
        k[below(random, 4) ? 0 : 1] = 0;
    c->full_tensors = c->options.scheme != VOXHOM_SCHEME_FV && below(random, 3) == 0;
    c->contrast = fmax(ratio, 1 / ratio);
    for (int p = 0; p < 3; p++)
        draw_tensor(&c->specimen, random, p, k[p], spread, c->full_tensors);
}

random_case draw_case(gsl_rng *random, bool large)
{
    random_case c = {.options = draw_options(random, large)};
    const int most = c.options.scheme == VOXHOM_SCHEME_FV   ? 300
                     : c.options.scheme == VOXHOM_SCHEME_FE ? 160
                                                            : 100;
    const int least = below(random, 4) ? most / 4 : 1;
    c.specimen = large ? draw_size(random, 4000, 40000) : draw_size(random, least, most);
    c.geometry = draw_geometry(&c.specimen, random, c.options.scheme, large);
    draw_phases(&c, random, large);
    return c;
}

void multiply_phases(specimen *s, gsl_rng *random)
{
    const int origins = s->phase_count;
    const int copies =
        (int)lround(pow((double)VOXHOM_MAX_PHASES / origins, between(random, 0.1, 1)));
    for (s->phase_count = origins; s->phase_count < origins * copies; s->phase_count++) {
        voxhom_phase *copy = &s->phases[s->phase_count];
        *copy = s->phases[s->phase_count % origins];
        copy->label = 257 * s->phase_count;
        const double factor = pow(3, between(random, -1, 1));
        for (int i = 0; i < 6; i++)
            copy->conductivity[i] *= factor;
    }
    for (int v = 0; v < voxel_count(s); v++)
        s->phase_of[v] += origins * below(random, copies);
}
