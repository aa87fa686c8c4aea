#include "analysis/statistics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_sf_psi.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum {
    LEAST_FITTED = 3,
    MOST_FITTED = 5,
    REACH = 1000 /* times the largest sub-volume: as far as the fit is carried */
};

static const double quantile = 0.975;
/* Relative scatter below this is rounding, or the solver's tolerance. */
static const double negligible = 1e-6;

voxhom_scatter vh_scatter_of(const double *values, int64_t count, double voxels)
{
    voxhom_scatter scatter = {.voxels = voxels, .count = count, .values = values};
    scatter.mean = gsl_stats_mean(values, 1, (size_t)count);
    scatter.deviation = gsl_stats_sd_m(values, 1, (size_t)count, scatter.mean);
    const double half =
        gsl_cdf_tdist_Pinv(quantile, (double)count - 1) * scatter.deviation / sqrt((double)count);
    scatter.lower = scatter.mean - half;
    scatter.upper = scatter.mean + half;
    return scatter;
}

double vh_precision_of(double deviation, double value)
{
    return gsl_cdf_ugaussian_Pinv(quantile) * deviation / value;
}

static bool scatters(const voxhom_scatter *size)
{
    return size->deviation > negligible * size->mean;
}

/* log variance = offset + slope x, where x = log(voxels / largest). */
typedef struct {
    double offset, slope;
    double offset_variance, covariance, slope_variance;
    bool is_straight;
} line;

/* A sample variance follows chi-squared, so its logarithm has a known bias and a known variance. */
static line fit_line(const voxhom_scatter *sizes, int count)
{
    double x[MOST_FITTED], y[MOST_FITTED], weight[MOST_FITTED], chi_squared;
    for (int i = 0; i < count; i++) {
        const double half = ((double)sizes[i].count - 1) / 2;
        x[i] = log(sizes[i].voxels / sizes[count - 1].voxels);
        y[i] = 2 * log(sizes[i].deviation) - gsl_sf_psi(half) + log(half);
        weight[i] = 1 / gsl_sf_psi_1(half);
    }
    line fit;
    gsl_fit_wlinear(x, 1, weight, 1, y, 1, (size_t)count, &fit.offset, &fit.slope,
                    &fit.offset_variance, &fit.covariance, &fit.slope_variance, &chi_squared);
    /* Points that stray more than they should widen the intervals. */
    const double misfit = fmax(1, chi_squared / (count - 2));
    fit.offset_variance *= misfit;
    fit.covariance *= misfit;
    fit.slope_variance *= misfit;
    fit.is_straight = gsl_cdf_chisq_Q(chi_squared, count - 2) > 0.05;
    return fit;
}

double vh_fitted_deviation(const voxhom_finding *finding, double voxels)
{
    const double ratio = voxels / finding->largest, exponent = finding->exponent.best;
    return sqrt(finding->variance_at_largest *
                pow(ratio, -(ratio > 1 ? fmin(exponent, 1) : exponent)));
}

static voxhom_estimate precision_at(const voxhom_finding *finding, const line *fit, double voxels,
                                    double value)
{
    const double x = log(voxels / finding->largest);
    const double log_error =
        sqrt(fit->offset_variance + 2 * x * fit->covariance + x * x * fit->slope_variance);
    const double factor = exp(gsl_cdf_ugaussian_Pinv(quantile) * log_error / 2);
    const double best = vh_precision_of(vh_fitted_deviation(finding, voxels), value);
    return (voxhom_estimate){best, best / factor, best * factor};
}

/* Steps down from the fit's reach to its smallest size, for the last size that is precise
 * enough. */
static voxhom_estimate voxels_needed(const voxhom_finding *finding, const line *fit,
                                     double smallest, double value, double wanted)
{
    const int steps = 2000;
    const double reach = REACH * finding->largest;
    voxhom_estimate needed = {INFINITY, INFINITY, INFINITY};
    for (int step = 0; step <= steps; step++) {
        const double voxels = reach * pow(smallest / reach, (double)step / steps);
        const voxhom_estimate precision = precision_at(finding, fit, voxels, value);
        needed.best = precision.best <= wanted ? voxels : needed.best;
        needed.lower = precision.lower <= wanted ? voxels : needed.lower;
        needed.upper = precision.upper <= wanted ? voxels : needed.upper;
    }
    return needed;
}

/* Sub-volumes that fill the sample share its voxels, so their mean has no sampling error. */
static bool drifts(const voxhom_scatter *largest, double whole, double voxels, double wanted)
{
    const double left_out = 1 - (double)largest->count * largest->voxels / voxels;
    const double chance = (largest->upper - largest->mean) * sqrt(fmax(left_out, 0));
    return fabs(largest->mean - whole) > fmax(wanted * whole, chance);
}

/* Sub-volumes smaller than the material's features scatter less than the law says: fit the
 * largest sizes, and drop the smallest of them while they bend the line. */
static line fit_variance(const voxhom_scatter *sizes, int count, voxhom_finding *finding)
{
    line fit = fit_line(sizes + finding->first, count - finding->first);
    while (!fit.is_straight && count - finding->first > LEAST_FITTED) {
        finding->first++;
        fit = fit_line(sizes + finding->first, count - finding->first);
    }
    const double margin = gsl_cdf_ugaussian_Pinv(quantile) * sqrt(fit.slope_variance);
    finding->variance_at_largest = exp(fit.offset);
    finding->exponent = (voxhom_estimate){-fit.slope, -fit.slope - margin, -fit.slope + margin};
    return fit;
}

static voxhom_verdict judge_scatter(const voxhom_scatter *sizes, int count, double whole,
                                    double voxels, double wanted, voxhom_finding *finding)
{
    if (!scatters(&sizes[count - 1])) {
        finding->precision = (voxhom_estimate){0, 0, 0};
        return VOXHOM_LARGE_ENOUGH;
    }
    while (finding->first > 0 && count - finding->first < MOST_FITTED &&
           scatters(&sizes[finding->first - 1]))
        finding->first--;
    if (count - finding->first < LEAST_FITTED)
        return VOXHOM_TOO_FEW_SIZES;
    const line fit = fit_variance(sizes, count, finding);
    if (finding->exponent.lower <= 0)
        return VOXHOM_SCATTER_STAYS;
    finding->precision = precision_at(finding, &fit, voxels, whole);
    finding->needed = voxels_needed(finding, &fit, sizes[finding->first].voxels, whole, wanted);
    if (finding->precision.lower > wanted)
        return VOXHOM_TOO_SMALL;
    return finding->precision.upper > wanted ? VOXHOM_BORDERLINE : VOXHOM_LARGE_ENOUGH;
}

voxhom_finding vh_judge(const voxhom_scatter *sizes, int count, double whole, double voxels,
                        double wanted)
{
    const voxhom_estimate unknown = {NAN, NAN, NAN};
    const voxhom_scatter *largest = &sizes[count - 1];
    voxhom_finding finding = {.first = count,
                              .largest = largest->voxels,
                              .variance_at_largest = NAN,
                              .exponent = unknown,
                              .precision = unknown,
                              .needed = unknown,
                              .drift = NAN,
                              .verdict = VOXHOM_VALUE_IS_ZERO};
    if (!(whole > 0))
        return finding;
    finding.drift = largest->mean / whole - 1;
    finding.verdict = judge_scatter(sizes, count, whole, voxels, wanted, &finding);
    if ((finding.verdict == VOXHOM_LARGE_ENOUGH || finding.verdict == VOXHOM_BORDERLINE) &&
        drifts(largest, whole, voxels, wanted))
        finding.verdict = VOXHOM_MEAN_DRIFTS;
    return finding;
}

const char *voxhom_verdict_name(voxhom_verdict verdict)
{
    if (verdict == VOXHOM_LARGE_ENOUGH)
        return "large enough";
    return verdict == VOXHOM_TOO_SMALL ? "too small" : "cannot tell";
}

const char *voxhom_verdict_reason(voxhom_verdict verdict, const voxhom_property *property)
{
    if (verdict == VOXHOM_VALUE_IS_ZERO && property && strcmp(property->name, "conductivity") == 0)
        return "nothing conducts in this direction";
    static const char *const reasons[] = {
        [VOXHOM_BORDERLINE] = "the sample is near the size needed",
        [VOXHOM_MEAN_DRIFTS] = "the mean still changes with size",
        [VOXHOM_SCATTER_STAYS] = "the scatter does not clearly fall with size",
        [VOXHOM_TOO_FEW_SIZES] = "fewer than three sizes show scatter",
        [VOXHOM_VALUE_IS_ZERO] = "no path carries this load",
    };
    return (unsigned)verdict <= VOXHOM_VALUE_IS_ZERO ? reasons[verdict] : NULL;
}
