#include "filters/syntax.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"

#include <ctype.h>
#include <math.h>

static voxhom_status parse_range(vh_span text, int axis, voxhom_filter_options *options,
                                 voxhom_error *error)
{
    vh_span bounds[2];
    int64_t first = 0, end = 0;
    if (vh_span_pieces(text, ':', bounds, 2) != 2 ||
        (bounds[0].length && vh_parse_integer(bounds[0], 0, INT32_MAX, &first, NULL)) ||
        (bounds[1].length && vh_parse_integer(bounds[1], 0, INT32_MAX, &end, NULL)))
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the range along %c is not FIRST:END in whole voxels from 0; give one such "
                       "as 100:400, or just : for all",
                       "xyz"[axis]);
    if (bounds[1].length && end <= first)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "the range along %c is empty; it ends one past its last voxel, so 5:6 is "
                       "voxel 5",
                       "xyz"[axis]);
    options->crop_first[axis] = first;
    options->crop_end[axis] = end;
    return VOXHOM_OK;
}

voxhom_status vh_parse_crop(const char *text, voxhom_filter_options *options, voxhom_error *error)
{
    if (vh_span_is(vh_span_of(text), "cylinder")) {
        options->crop_cylinder = true;
        return VOXHOM_OK;
    }
    if (vh_span_is(vh_span_of(text), "auto")) {
        options->crop_auto = true;
        return VOXHOM_OK;
    }
    vh_span ranges[3];
    if (vh_span_pieces(vh_span_of(text), ',', ranges, 3) != 3)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give three ranges, X0:X1,Y0:Y1,Z0:Z1, or the word auto or cylinder");
    voxhom_status status = VOXHOM_OK;
    for (int axis = 0; axis < 3 && !status; axis++)
        status = parse_range(ranges[axis], axis, options, error);
    return status;
}

/* Whether the text is a 64-bit whole number that became another on its way into a double. */
static bool lost_digits(vh_span text, double value)
{
    uint64_t whole = 0;
    for (size_t i = text.start[0] == '-' || text.start[0] == '+'; i < text.length; i++)
        if (!isdigit((unsigned char)text.start[i]) || __builtin_mul_overflow(whole, 10, &whole) ||
            __builtin_add_overflow(whole, text.start[i] - '0', &whole))
            return false;
    return fabs(value) >= 0x1p64 || (uint64_t)fabs(value) != whole;
}

/* "0.21" or "21%", and more after commas. */
static voxhom_status parse_fractions(vh_span text, voxhom_filter_options *options,
                                     double *fractions, voxhom_error *error)
{
    for (vh_span word; vh_span_split(&text, ',', &word); options->threshold_count++) {
        word = vh_span_trim(word);
        const bool is_percent = word.length > 0 && word.start[word.length - 1] == '%';
        word.length -= is_percent;
        if (options->threshold_count == VOXHOM_MAX_PHASES - 1 ||
            vh_parse_number(word, &fractions[options->threshold_count], NULL))
            return VH_REFUSE("in fraction:F, F is the share of label 0, as in fraction:0.21");
        fractions[options->threshold_count] /= is_percent ? 100 : 1;
    }
    options->by = VOXHOM_BY_FRACTIONS;
    options->thresholds = fractions;
    return VOXHOM_OK;
}

voxhom_status vh_parse_thresholds(const char *text, voxhom_filter_options *options,
                                  double thresholds[VOXHOM_MAX_PHASES - 1], voxhom_error *error)
{
    vh_span words[VOXHOM_MAX_PHASES - 1] = {{0}};
    options->threshold_count = 0;
    int count = vh_span_pieces(vh_span_of(text), ':', words, 2);
    if (vh_span_is(words[0], "fraction"))
        return parse_fractions(count == 2 ? words[1] : vh_span_of(""), options, thresholds, error);
    if (vh_span_is(words[0], "otsu")) {
        int64_t phases = 2;
        if (count > 2 ||
            (count == 2 && vh_parse_integer(words[1], 2, VOXHOM_MAX_PHASES, &phases, NULL)))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "in otsu:N, N is the number of phases; give from 2 to %d",
                           VOXHOM_MAX_PHASES);
        options->by = VOXHOM_BY_OTSU;
        options->otsu_phases = (int)phases;
        return VOXHOM_OK;
    }
    count = vh_span_pieces(vh_span_of(text), ',', words, VOXHOM_MAX_PHASES - 1);
    for (int i = 0; i < count; i++) {
        if (count >= VOXHOM_MAX_PHASES || vh_parse_number(words[i], &thresholds[i], NULL))
            return VH_FAIL(
                error, VOXHOM_BAD_ARGUMENT,
                "give otsu, otsu:N for N phases, fraction:F, or up to %d numbers with commas "
                "between, as in 90 or 15000,28000",
                VOXHOM_MAX_PHASES - 1);
        if (lost_digits(words[i], thresholds[i]))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "a threshold holds about 16 digits; the nearest possible is %.0f",
                           thresholds[i]);
        if (i > 0 && thresholds[i] <= thresholds[i - 1])
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "the thresholds must ascend; a comma parts two of them, and decimals "
                           "take a point");
    }
    options->by = VOXHOM_BY_THRESHOLDS;
    options->thresholds = thresholds;
    options->threshold_count = count;
    return VOXHOM_OK;
}

vh_thresholds_text vh_format_thresholds(const double *thresholds, int count)
{
    vh_thresholds_text list = {""};
    for (int i = 0, used = 0; i < count; i++)
        used += snprintf(list.text + used, sizeof list.text - (size_t)used, "%s%s", i ? "," : "",
                         vh_format_number(thresholds[i]).text);
    return list;
}
