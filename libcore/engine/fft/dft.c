#include "libcore/engine/fft/dft.h"
#include "libcore/engine/fft/lengths.h"
#include "libcore/parallel/layout.h"

#include <fftw3.h>

#include <math.h>
#include <string.h>

typedef VH_FFTW(complex) complex_number;

static int64_t pitch(const vh_dft *dft)
{
    return vh_round_up(2 * dft->padded, 32) + 16;
}

int64_t vh_dft_scratch(const vh_dft *dft)
{
    return dft->padded == dft->length ? 0 : 2 * pitch(dft);
}

static void execute(const vh_dft *dft, int backward, real *in, real *out)
{
    VH_FFTW(execute_dft)(dft->plans[backward], (complex_number *)in, (complex_number *)out);
}

static void set_factor(const vh_dft *dft, real *table, int64_t i, double re, double im)
{
    table[2 * i] = table[2 * i + 1] = (real)re;
    table[pitch(dft) + 2 * i] = (real)-im;
    table[pitch(dft) + 2 * i + 1] = (real)im;
}

/* With the chirp w[j] = exp(-i pi j^2 / n), the transform is w times (w x convolved with conj
 * w). */
static void set_tables(const vh_dft *dft, real *line, real *spectrum)
{
    const int64_t n = dft->length, m = dft->padded;
    for (int64_t j = 0; j < n; j++) {
        const double angle = M_PI * (double)(j * j % (2 * n)) / (double)n;
        set_factor(dft, dft->chirp, j, cos(angle), -sin(angle));
        line[2 * j] = line[2 * ((m - j) % m)] = (real)cos(angle);
        line[2 * j + 1] = line[2 * ((m - j) % m) + 1] = (real)sin(angle);
    }
    execute(dft, 0, line, spectrum);
    for (int64_t k = 0; k < m; k++)
        set_factor(dft, dft->filter, k, spectrum[2 * k] / (double)m,
                   spectrum[2 * k + 1] / (double)m);
}

/* FFTW has one planner for the whole process. Its lock must be in place before any thread plans. */
__attribute__((constructor)) static void lock_planner(void)
{
    VH_FFTW(make_planner_thread_safe)();
}

/* The host may have told the planner to use threads, which ours would each start. */
static void plan(vh_dft *dft, int count, real *in, real *out)
{
    const int threads = VH_FFTW(planner_nthreads)();
    if (threads > 1 && VH_FFTW(init_threads)())
        VH_FFTW(plan_with_nthreads)(1);
    for (int backward = 0; backward < count; backward++)
        dft->plans[backward] = VH_FFTW(plan_dft_1d)(
            (int)dft->padded, (complex_number *)in, (complex_number *)out,
            backward ? FFTW_BACKWARD : FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    if (threads > 1)
        VH_FFTW(plan_with_nthreads)(threads);
}

static void destroy_plans(void *memory)
{
    void **plans = memory;
#pragma omp critical(voxhom_fftw_planner)
    for (int i = 0; i < 2; i++)
        if (plans[i])
            VH_FFTW(destroy_plan)(plans[i]);
}

bool vh_dft_create(vh_dft *dft, vh_arena *arena, int64_t length)
{
    *dft = (vh_dft){.length = length, .padded = vh_padded_length(length)};
    const bool is_padded = dft->padded != length;
    dft->chirp = VH_NEW(arena, real, vh_dft_scratch(dft));
    dft->filter = VH_NEW(arena, real, vh_dft_scratch(dft));
    dft->plans = vh_arena_hold(arena, 2 * sizeof *dft->plans, destroy_plans);
    real *model = VH_NEW(arena, real, 2 * pitch(dft));
    if (arena->failed)
        return false;
#pragma omp critical(voxhom_fftw_planner)
    plan(dft, 1 + is_padded, model, model + pitch(dft));
    if (!dft->plans[0] || !dft->plans[is_padded])
        return false;
    if (is_padded)
        set_tables(dft, model, model + pitch(dft));
    return true;
}

/* Four numbers at a time, so it may go on for three more. */
static void multiply(const vh_dft *dft, const real *table, int64_t count, const real *in, real *out)
{
    typedef real four __attribute__((vector_size(8 * sizeof(real)), may_alias));
    const four *re = (const four *)table, *im = (const four *)(table + pitch(dft));
    for (int64_t i = 0; 4 * i < count; i++) {
        const four a = ((const four *)in)[i],
                   swapped = {a[1], a[0], a[3], a[2], a[5], a[4], a[7], a[6]};
        ((four *)out)[i] = a * re[i] + swapped * im[i];
    }
}

void vh_dft_run(const vh_dft *dft, real *in, real *out, real *scratch)
{
    if (dft->padded == dft->length) {
        execute(dft, 0, in, out);
        return;
    }
    real *line = scratch, *spectrum = scratch + pitch(dft);
    multiply(dft, dft->chirp, dft->length, in, line);
    memset(line + 2 * dft->length, 0, (size_t)(dft->padded - dft->length) * sizeof(complex_number));
    execute(dft, 0, line, spectrum);
    multiply(dft, dft->filter, dft->padded, spectrum, spectrum);
    execute(dft, 1, spectrum, line);
    multiply(dft, dft->chirp, dft->length, line, out);
}
