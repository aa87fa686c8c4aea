/* A scheme is a discrete gradient D. It gives the system D'L D u = -D'L e0 for the potential's
 * fluctuation u, and reads the results off u. */
#ifndef VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SCHEME_H
#define VOXHOM_LIBCORE_PHYSICS_CONDUCTION_KERNELS_SCHEME_H

#include "libcore/engine/krylov/cg.h"
#include "libcore/engine/stencil.h"
#include "libcore/engine/table.h"
#include "libcore/physics/conduction/conductors.h"
#include "libcore/physics/kernels.h"

typedef struct {
    double e0[3];
    real *u;
    real *derived[2]; /* whatever else the scheme keeps to read fields off u */
} vh_solution;

typedef struct vh_scheme vh_scheme;

/* A scheme applied to one medium. */
typedef struct {
    const vh_scheme *scheme;
    const vh_medium *medium;
    const vh_conductors *conductors;
    vh_space space;
    vh_table tables[7];
    vh_scratch scratch;
    void *state;
} vh_discrete;

/* Those that return bool are collective, and false when memory is short on any rank. */
struct vh_scheme {
    /* Fills in all but the first three members. What only solving needs comes from `work`. */
    bool (*create)(vh_discrete *discrete, vh_arena *arena, vh_arena *work, bool is_sparse);

    /* With e = e0 + D u: out = factor D'L e. Returns the sum of e . L e, or NaN when memory is
     * short. Collective. */
    double (*apply)(vh_discrete *discrete, real *u, const double e0[3], real factor, real *out);

    /* For the last of `count` solutions, in double from differences of u. Makes it fit for
     * `slice`. */
    bool (*measure)(vh_discrete *discrete, vh_arena *arena, vh_solution *solutions, int count,
                    vh_sums *sums);

    /* See vh_kernels. Needs no more scratch than the scheme's own. */
    void (*slice)(const vh_discrete *discrete, const vh_solution *solution, vh_band band,
                  double (*values)[4], void *scratch);

    /* (D'D)^+ where the scheme's own basis makes it diagonal; else NULL. */
    double (*invert)(void *discrete, real *r, real *z);

    /* For the multigrid: a seven-point operator that is spectrally close to D'L D. Fills
     * VH_LINK_KINDS rows, `pitch` apart, as far as the row of points goes. Else NULL. */
    void (*links)(const vh_discrete *discrete, int64_t y, int64_t z, real *weights, void *scratch);

    /* For cg-ls and bicg: D, D' and L on fields of one vector a voxel, whose planes hold the three
     * components one after another. Else NULL. D' may spoil its field. */
    bool (*gradient)(vh_discrete *discrete, real *u, const vh_layout *layout, real *field);
    bool (*divergence)(vh_discrete *discrete, const vh_layout *layout, real *field, real *out);
    void (*conduct)(vh_discrete *discrete, const vh_layout *layout, real *field);
};

extern const vh_scheme vh_fv VH_PER_VARIANT(vh_fv);
extern const vh_scheme vh_fe VH_PER_VARIANT(vh_fe);
extern const vh_scheme vh_spectral VH_PER_VARIANT(vh_spectral);

/* The partial terms of a plane that make up vh_sums. */
enum {
    VH_SUM_ENERGY = 0,
    VH_SUM_CURRENT = 3,
    VH_SUM_ROUNDOFF = 6,
    VH_SUM_COUNT
};

static inline void vh_collect_sums(const vh_layout *layout, vh_sums *sums)
{
    double all[VH_SUM_COUNT];
    vh_layout_sum(layout, VH_SUM_COUNT, all);
    for (int i = 0; i < 3; i++) {
        sums->energy[i] = all[VH_SUM_ENERGY + i];
        sums->response[i] = all[VH_SUM_CURRENT + i];
    }
    sums->roundoff = all[VH_SUM_ROUNDOFF];
}

#endif
