#include "apps/rev/study.h"
#include "libcore/base/status.h"

static voxhom_status take_precision(const char *text, void *place, voxhom_error *error)
{
    vh_span digits = vh_span_trim(vh_span_of(text));
    const bool has_sign = digits.length > 0 && digits.start[digits.length - 1] == '%';
    digits.length -= has_sign;
    double value;
    const voxhom_status status = vh_parse_number(digits, &value, error);
    if (status)
        return status;
    if (!(value > 0 && value < 100))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "give a percentage above 0 and below 100");
    /* Nobody asks for a precision of 50 %, but 0.5 may well be meant as a percentage. */
    if (!has_sign && value > 0.1 && value < 1)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "this can be read in two ways; type %g%% or %g%%", value, 100 * value);
    *(double *)place = has_sign || value >= 1 ? value / 100 : value;
    return VOXHOM_OK;
}

static voxhom_status take_samples(const char *text, void *place, voxhom_error *error)
{
    return vh_parse_integer(vh_span_of(text), 3, 1000000, place, error);
}

static voxhom_status take_edges(const char *text, void *place, voxhom_error *error)
{
    vh_study_request *request = place;
    voxhom_study_options *options = &request->options;
    options->edges = request->edges;
    options->edge_count = 0;
    voxhom_status status = VOXHOM_OK;
    for (vh_span rest = vh_span_of(text), piece; !status && vh_span_split(&rest, ',', &piece);)
        status = options->edge_count == VOXHOM_MAX_STUDY_SIZES
                     ? VH_REFUSE("give at most %d sizes", VOXHOM_MAX_STUDY_SIZES)
                     : vh_parse_integer(piece, 1, INT32_MAX, &request->edges[options->edge_count++],
                                        error);
    return status;
}

const vh_option vh_study_options[] = {
    {"precision", 0, "P%", "The relative precision wanted, at 95 % confidence (default 2%)",
     take_precision, offsetof(vh_study_request, options.precision)},
    {"sizes", 0, "E1,E2,E3",
     "The sub-volumes' edges in voxels (default: six, up to half the sample's)", take_edges, 0},
    {"samples", 0, "N", "The most sub-volumes of one size (default 64)", take_samples,
     offsetof(vh_study_request, options.samples)},
    {"seed", 0, "N", "Picks the sub-volumes, where more fit (default 1)", vh_take_index,
     offsetof(vh_study_request, options.seed)},
    {0}};
