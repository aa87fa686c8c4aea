/* Watches one solve: estimates its error, keeps its history, and says when to stop.
 *
 * Energies are sums over the voxels of e . L e, whose least value is the result. The error of an
 * iterate is how far its energy lies above that. In a saddle point problem the result is the
 * stationary value, and the error has either sign. */
#ifndef VOXHOM_LIBCORE_ENGINE_KRYLOV_MONITOR_H
#define VOXHOM_LIBCORE_ENGINE_KRYLOV_MONITOR_H

#include "libcore/parallel/comm.h"

#include <voxhom/voxhom.h>

typedef enum {
    VH_GO_ON,
    VH_RESTART, /* rounding may have parted the residual from the iterate: take it afresh */
    VH_CONVERGED,
    VH_VANISHED, /* the energy has fallen to nothing, as that of a mechanism does */
    VH_EXHAUSTED,
    VH_STALLED,
    VH_DIVERGED,
    VH_CANCELLED,
    VH_OUT_OF_MEMORY
} vh_stop_reason;

typedef enum {
    VH_BY_RESIDUAL, /* any method: the error is at most (r, M r) / the least eigenvalue of M A */
    VH_BY_RADAU,    /* CG with a fixed M: the Gauss-Radau bound */
    VH_BY_DECAY,    /* flexible CG: extrapolates how the steps' gains in energy decay */
    VH_BY_RITZ      /* MINRES: as by the residual, with the least eigenvalue that it finds */
} vh_estimator;

/* Called after each step with the share of the solve that is done; false cancels. */
typedef bool (*vh_step_callback)(int64_t iteration, double estimate, double done, void *context);

typedef struct {
    const vh_comm *comm;
    vh_estimator estimator;
    voxhom_stop stop;
    double tolerance;
    int64_t max_iterations;
    double epsilon;          /* of the arithmetic */
    double measure_error;    /* relative, of an energy that is measured afresh */
    double least_eigenvalue; /* of M A */
    bool least_is_guessed;   /* then what the iteration finds may lower it */
    double least_rate;       /* for VH_BY_DECAY: the gains of late steps fall no faster than this */
    double caution,
        patience;     /* for it too: raise the usual estimate, and the wait for a stall; or 0 */
    double vanishing; /* the share of the first energy that counts as nothing */
    vh_step_callback callback;
    void *context;
} vh_monitor_settings;

typedef struct {
    vh_monitor_settings settings;
    vh_stop_reason stop_reason;
    int64_t iterations;
    double estimate; /* what the tolerance is compared with */
    double *history; /* the estimate after each step; freed by the owner */
    double *gains;   /* the fall of the energy in each step; freed by the owner */
    int64_t capacity;

    double first_energy, fresh_energy, energy; /* at the start, at the last restart, and now */
    double first_rz, fresh_rz, rz, alpha;
    int64_t restarted_at, reported;
    int64_t first_gain;               /* from which the gains tell of the present decay */
    bool keeps_decay;                 /* through the coming restart */
    double radau, phi, inverse_trace; /* recurrences of the Gauss-Radau bound */
    double error;
    double best;
    int64_t best_at;
} vh_monitor;

void vh_monitor_begin(vh_monitor *monitor, const vh_monitor_settings *settings);

/* The iteration has computed its residual and energy from the iterate itself. */
void vh_monitor_restart(vh_monitor *monitor, double energy);

/* Each of these returns whether to go on, and is collective. An iteration alternates between them:
 * it has rz = (r, M r), and then moves by alpha along its direction, which gains `gain`. */
bool vh_monitor_residual(vh_monitor *monitor, double rz);
bool vh_monitor_step(vh_monitor *monitor, double alpha, double gain);

/* For VH_BY_RITZ. */
void vh_monitor_lower_least(vh_monitor *monitor, double eigenvalue);

/* Holds the outcome against the energy measured afresh, and against `roundoff`, the energy that
 * errors of 100 % in the stored numbers would have. May change the reason to stop. */
void vh_monitor_verify(vh_monitor *monitor, double energy, double roundoff);

#endif
