/* voxhom's analyses: how far to trust a result. Each takes a solver that has run, and solves more
 * problems like it.
 *
 * The conventions are those of voxhom.h. Intervals and precisions are at 95 % confidence, and NaN
 * stands for what the data does not give.
 */
#ifndef VOXHOM_ANALYSIS_H
#define VOXHOM_ANALYSIS_H

#include <voxhom/filters.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct voxhom_estimate {
    double best, lower, upper;
} voxhom_estimate;

/* ---- How far is the result from the specimen's true value? ---- */

/* Start from VOXHOM_UNCERTAINTY_OPTIONS_INIT. Grows. */
typedef struct voxhom_uncertainty_options {
    size_t struct_size;
    /* The one that made the grid. Without it, the errors of blur and threshold are not known. */
    const voxhom_segmenter *segmenter;
    voxhom_filter_callback progress;
    void *progress_context;
} voxhom_uncertainty_options;

#define VOXHOM_UNCERTAINTY_OPTIONS_INIT                                                            \
    {                                                                                              \
        .struct_size = sizeof(voxhom_uncertainty_options)                                          \
    }

/* What to tell people about one load. Grows. */
typedef struct voxhom_statement {
    const char *quote;   /* the estimate with the digits that hold: "0.047 (0.039 to 0.055)" */
    const char *doubt;   /* why there is no best estimate, or NULL */
    const char *largest; /* the error that is: "voxel_size", "blur", "threshold", "sample_size" */
    const char *advice;  /* that error in words, and what would shrink it; NULL with `largest` */
    const char *derived; /* quotes for what follows from it, such as the tortuosity, or NULL */
} voxhom_statement;

/* Read-only. Each quantity is a list with one number for each unit load of the property: "best",
 * "lower", "upper", "threshold.lower", "threshold.upper", "sample_size", and more; uncertainty.md
 * has them all. Grows. */
typedef struct voxhom_uncertainty {
    int quantity_count;
    const voxhom_quantity *const *quantities;
    int statement_count;
    const voxhom_statement *const *statements; /* one for each load of the solver */
} voxhom_uncertainty;

/* Solves again on a sharpened scan and on coarser grids, within the solver's memory limit. The
 * solver has unit loads, and has run. Options may be NULL. */
VOXHOM_API voxhom_status voxhom_uncertainty_create(const voxhom_solver *solver,
                                                   const voxhom_uncertainty_options *options,
                                                   voxhom_uncertainty **uncertainty,
                                                   voxhom_error *error);
VOXHOM_API void voxhom_uncertainty_destroy(voxhom_uncertainty *uncertainty);

/* ---- Is the sample a representative volume element? ---- */

#define VOXHOM_MAX_STUDY_SIZES 32

/* Start from VOXHOM_STUDY_OPTIONS_INIT. Grows. */
typedef struct voxhom_study_options {
    size_t struct_size;
    double precision;     /* wanted, relative */
    int64_t samples;      /* the most sub-volumes of one size */
    int64_t seed;         /* picks them, where more fit */
    const int64_t *edges; /* of the sub-volumes, in voxels */
    int edge_count;       /* 0 for six, up to half the sample's */
    voxhom_filter_callback progress;
    void *progress_context;
} voxhom_study_options;

#define VOXHOM_STUDY_OPTIONS_INIT                                                                  \
    {                                                                                              \
        .struct_size = sizeof(voxhom_study_options), .precision = 0.02, .samples = 64, .seed = 1   \
    }

/* The sub-volumes of one size. Grows. */
typedef struct voxhom_study_size {
    int64_t edge, size[3];
    int64_t count;
    const int64_t *origins; /* three numbers for each */
} voxhom_study_size;

/* Of a quantity, among the sub-volumes of one size. */
typedef struct voxhom_scatter {
    double voxels; /* in each */
    int64_t count;
    double mean, deviation;
    double lower, upper; /* of the mean */
    const double *values;
} voxhom_scatter;

typedef enum voxhom_verdict {
    VOXHOM_LARGE_ENOUGH,
    VOXHOM_TOO_SMALL,
    /* The data cannot tell, because: */
    VOXHOM_BORDERLINE,
    VOXHOM_MEAN_DRIFTS,
    VOXHOM_SCATTER_STAYS,
    VOXHOM_TOO_FEW_SIZES,
    VOXHOM_VALUE_IS_ZERO
} voxhom_verdict;

/* "large enough", "too small" or "cannot tell", and for the last the reason, else NULL. */
VOXHOM_API const char *voxhom_verdict_name(voxhom_verdict verdict);
VOXHOM_API const char *voxhom_verdict_reason(voxhom_verdict verdict,
                                             const voxhom_property *property);

/* What the scatter says about the sample's size. */
typedef struct voxhom_finding {
    /* variance = variance_at_largest (voxels / largest)^-exponent, over the sizes from `first`. */
    int first;
    double largest, variance_at_largest;
    voxhom_estimate exponent;

    voxhom_estimate precision; /* of the whole sample, relative */
    voxhom_estimate needed; /* voxels for the wanted precision; infinite beyond the fit's reach */
    double drift; /* the largest sub-volumes' mean over the whole sample's value, less 1 */
    voxhom_verdict verdict;
} voxhom_finding;

/* A diagonal entry of the property, or the fraction of a label. Grows. */
typedef struct voxhom_study_quantity {
    char name[24]; /* "Kxx", "fraction 255" */
    int load;      /* in the solver's result; -1 for a fraction */
    int label;
    bool is_shown; /* false for the fractions of all but the four largest phases */
    double whole;
    voxhom_scatter scatter[VOXHOM_MAX_STUDY_SIZES];
    voxhom_finding finding;
    voxhom_estimate needed_edge;
} voxhom_study_quantity;

/* Read-only, owned by its study. Grows. */
typedef struct voxhom_study_result {
    /* Known once the study is created. */
    int size_count;
    const voxhom_study_size *const *sizes; /* ascending */

    /* Known after the run. */
    int quantity_count;
    const voxhom_study_quantity *const *quantities; /* the property's, then the fractions */
    voxhom_verdict verdict;                         /* the least favourable of the property's */
    int64_t unconverged;                            /* solves, the whole sample's included */
} voxhom_study_result;

/* Solves sub-volumes of growing size, and fits how their scatter falls. */
typedef struct voxhom_study voxhom_study;

/* Checks the options (NULL for the defaults) and places the sub-volumes. `whole` has unit loads and
 * no outside label, need not have run yet, and must outlive the study. */
VOXHOM_API voxhom_status voxhom_study_create(const voxhom_solver *whole,
                                             const voxhom_study_options *options,
                                             voxhom_study **study, voxhom_error *error);
VOXHOM_API void voxhom_study_destroy(voxhom_study *study);

/* Once, after `whole` has run. After VOXHOM_NOT_CONVERGED too, the result is complete. */
VOXHOM_API voxhom_status voxhom_study_run(voxhom_study *study, voxhom_error *error);
VOXHOM_API const voxhom_study_result *voxhom_study_results(const voxhom_study *study);

#ifdef __cplusplus
}
#endif

#endif
