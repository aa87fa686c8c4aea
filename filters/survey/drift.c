#include "filters/survey/drift.h"
#include "filters/survey/classes.h"
#include "libcore/base/arena.h"
#include "libcore/base/quantile.h"

#include <gsl/gsl_blas.h>

#include <math.h>
#include <string.h>

enum {
    QUICK_TERMS = 10,
    QUICK_SAMPLES = 3000,
    SAMPLES = 24000,
    LEAST_SAMPLES = 1000,
    UNKNOWNS = 2 * VH_DRIFT_TERMS
};

/* Of x, y and z: all of degree 2, then degree 4 in the slice times 2 along z, and 4 along z
 * alone. */
static const char powers[VH_DRIFT_TERMS][4] = {
    "000", "100", "010", "001", "200", "020", "002", "110", "101", "011", "300", "210",
    "120", "030", "400", "310", "220", "130", "040", "201", "111", "021", "301", "211",
    "121", "031", "401", "311", "221", "131", "041", "102", "012", "202", "112", "022",
    "302", "212", "122", "032", "402", "312", "222", "132", "042", "003", "004"};

static double power(double base, char digit)
{
    double product = 1;
    for (; digit > '0'; digit--)
        product *= base;
    return product;
}

void vh_drift_along_row(const vh_drift *drift, double y, double z, double dark[VH_DRIFT_DEGREE + 1],
                        double contrast[VH_DRIFT_DEGREE + 1])
{
    for (int i = 0; i <= VH_DRIFT_DEGREE; i++)
        dark[i] = contrast[i] = 0;
    for (int k = 0; k < drift->terms; k++) {
        const double across = power(y, powers[k][1]) * power(z, powers[k][2]);
        dark[powers[k][0] - '0'] += across * drift->dark[k];
        contrast[powers[k][0] - '0'] += across * drift->contrast[k];
    }
}

typedef struct {
    int count, phases;
    float *values, *scaled, *work; /* scaled: 0 at the dark level, and 1 at the bright */
    float (*terms)[VH_DRIFT_TERMS];
    double (*matrix)[UNKNOWNS];
} fit;

static void draw_samples(const vh_thumbnail *t, int terms, fit *f)
{
    for (int s = 0; s < f->count; s++) {
        int i = (int)((uint64_t)s * UINT64_C(2654435761) % (uint64_t)vh_thumbnail_length(t));
        double place[3];
        f->values[s] = t->values[i];
        for (int axis = 0; axis < 3; i /= t->size[axis++])
            place[axis] =
                vh_centred(t->first[axis] + i % t->size[axis] * t->step[axis], t->whole[axis]);
        for (int k = 0; k < terms; k++)
            f->terms[s][k] = (float)(power(place[0], powers[k][0]) * power(place[1], powers[k][1]) *
                                     power(place[2], powers[k][2]));
    }
}

static double level_at(const fit *f, int sample, const double *coefficients, int terms)
{
    double sum = 0;
    for (int k = 0; k < terms; k++)
        sum += coefficients[k] * f->terms[sample][k];
    return sum;
}

static void add_equation(const fit *f, int n, const double *row, double value, double weight,
                         double *right)
{
    for (int i = 0; i < n; i++) {
        right[i] += weight * row[i] * value;
        for (int j = 0; j <= i; j++)
            f->matrix[i][j] += weight * row[i] * row[j];
    }
}

/* By Cholesky's method, from the lower triangle. GSL's would call its error handler, which aborts,
 * where rounding leaves the matrix singular. */
static bool solve(const fit *f, int n, double *right)
{
    double(*a)[UNKNOWNS] = f->matrix;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            const double rest = a[i][j] - cblas_ddot(j, a[i], 1, a[j], 1);
            if (i == j && !(rest > 0))
                return false;
            a[i][j] = i == j ? sqrt(rest) : rest / a[j][j];
        }
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, *a, UNKNOWNS, right, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, n, *a, UNKNOWNS, right, 1);
    return true;
}

static void scale_values(const fit *f, const vh_drift *drift)
{
    for (int s = 0; s < f->count; s++)
        f->scaled[s] = (float)((f->values[s] - level_at(f, s, drift->dark, drift->terms)) /
                               fmax(level_at(f, s, drift->contrast, drift->terms),
                                    0.2 * drift->mean_contrast));
}

/* The cuts between the phases, and their medians. */
static bool classify(const fit *f, double *cuts, double *levels)
{
    if (!vh_cut_into_classes(f->scaled, f->count, f->phases, cuts))
        return false;
    for (int c = 0; c < f->phases; c++) {
        int count = 0;
        for (int s = 0; s < f->count; s++)
            if (vh_class_of(cuts, f->phases, f->scaled[s]) == c)
                f->work[count++] = f->scaled[s];
        if (count == 0)
            return false;
        levels[c] = vh_quantile(f->work, count, 0.5);
    }
    return true;
}

/* One round: phases from the present levels, then levels from the voxels near them. Returns the
 * mean distance to the nearest level, or NaN. */
static double refit(const fit *f, int terms, vh_drift *drift)
{
    double cuts[VH_MOST_CLASSES], levels[VH_MOST_CLASSES] = {0}, right[UNKNOWNS] = {0}, misfit = 0;
    scale_values(f, drift);
    if (!classify(f, cuts, levels))
        return NAN;
    const double span = levels[f->phases - 1] - levels[0];
    memset(f->matrix, 0, UNKNOWNS * sizeof *f->matrix);
    for (int s = 0; s < f->count; s++) {
        const int c = vh_class_of(cuts, f->phases, f->scaled[s]);
        const double distance = fabs(f->scaled[s] - levels[c]) / span * (f->phases - 1);
        const double weight = 1 / (1 + 25 * distance * distance);
        double row[UNKNOWNS];
        for (int k = 0; k < terms; k++) {
            row[k] = f->terms[s][k];
            row[terms + k] = row[k] * ((levels[c] - levels[0]) / span - 0.5);
        }
        add_equation(f, 2 * terms, row, f->values[s], weight * weight, right);
        misfit += fmin(distance, 0.5) / f->count;
    }
    /* Where a phase is absent, it drifts as the others do. */
    for (int k = 1; k < terms; k++) {
        f->matrix[k][k] += 1e-6 * f->count;
        f->matrix[terms + k][terms + k] += 1e-4 * f->count;
    }
    if (!solve(f, 2 * terms, right))
        return NAN;
    drift->terms = terms;
    drift->mean_dark = drift->mean_contrast = 0;
    for (int k = 0; k < terms; k++) {
        drift->dark[k] = right[k] - right[terms + k] / 2;
        drift->contrast[k] = right[terms + k];
    }
    for (int s = 0; s < f->count; s++) {
        drift->mean_dark += level_at(f, s, drift->dark, terms) / f->count;
        drift->mean_contrast += level_at(f, s, drift->contrast, terms) / f->count;
    }
    return drift->mean_contrast > 0 ? misfit : NAN;
}

/* Strong drift confuses the phases at the start, unless the trend of all values is taken out; a
 * gradient of porosity confuses them if it is. So both are tried. */
static double fit_from(const fit *f, bool is_detrended, vh_drift *drift)
{
    *drift = (vh_drift){.terms = QUICK_TERMS, .contrast = {1}, .mean_contrast = 1};
    memset(f->matrix, 0, UNKNOWNS * sizeof *f->matrix);
    for (int s = 0; is_detrended && s < f->count; s++) {
        double row[QUICK_TERMS];
        for (int k = 0; k < QUICK_TERMS; k++) {
            row[k] = f->terms[s][k];
            f->matrix[k][k] += 1e-9;
        }
        add_equation(f, QUICK_TERMS, row, f->values[s], 1, drift->dark);
    }
    double misfit = !is_detrended || solve(f, QUICK_TERMS, drift->dark) ? INFINITY : NAN;
    for (int round = 0; round < 12 && !isnan(misfit); round++) {
        const double before = misfit;
        misfit = refit(f, QUICK_TERMS, drift);
        if (misfit > 0.98 * before)
            break;
    }
    return misfit;
}

static void judge(const fit *f, vh_drift *drift)
{
    double flat_cuts[VH_MOST_CLASSES], cuts[VH_MOST_CLASSES];
    scale_values(f, drift);
    if (!vh_cut_into_classes(f->scaled, f->count, f->phases, flat_cuts))
        return;
    for (int c = 0; c < f->phases - 1; c++)
        cuts[c] = drift->mean_dark + flat_cuts[c] * drift->mean_contrast;
    for (int s = 0; s < f->count; s++) {
        drift->moved += (vh_class_of(flat_cuts, f->phases, f->scaled[s]) !=
                         vh_class_of(cuts, f->phases, f->values[s])) /
                        (double)f->count;
        f->work[s] = (float)(level_at(f, s, drift->dark, drift->terms) +
                             level_at(f, s, drift->contrast, drift->terms) / 2);
    }
    drift->range = (vh_quantile(f->work, f->count, 0.98) - vh_quantile(f->work, f->count, 0.02)) /
                   drift->mean_contrast;
}

bool vh_fit_drift(const vh_thumbnail *thumbnail, int phases, bool is_quick, vh_drift *drift)
{
    const int length = vh_thumbnail_length(thumbnail), most = is_quick ? QUICK_SAMPLES : SAMPLES;
    *drift = (vh_drift){0};
    if (length < (is_quick ? 4 * QUICK_SAMPLES : LEAST_SAMPLES)) /* few features mimic a drift */
        return true;
    vh_arena arena = {0};
    fit f = {.count = length < most ? length : most,
             .phases = phases < VH_MOST_CLASSES ? phases : VH_MOST_CLASSES};
    f.values = VH_NEW(&arena, float, f.count);
    f.scaled = VH_NEW(&arena, float, f.count);
    f.work = VH_NEW(&arena, float, f.count);
    f.terms = vh_arena_alloc(&arena, f.count, sizeof *f.terms);
    f.matrix = vh_arena_alloc(&arena, UNKNOWNS, sizeof *f.matrix);
    const bool has_room = !arena.failed;
    if (has_room) {
        draw_samples(thumbnail, is_quick ? QUICK_TERMS : VH_DRIFT_TERMS, &f);
        vh_drift other;
        double misfit = fit_from(&f, false, drift);
        const double other_misfit = fit_from(&f, true, &other);
        if (isnan(misfit) || other_misfit < 0.9 * misfit) {
            misfit = other_misfit;
            *drift = other;
        }
        for (int round = 0; !is_quick && round < 3 && !isnan(misfit); round++)
            misfit = refit(&f, VH_DRIFT_TERMS, drift);
        if (isnan(misfit))
            *drift = (vh_drift){0};
        else
            judge(&f, drift);
    }
    vh_arena_release(&arena);
    return has_room;
}
