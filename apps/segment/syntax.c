#include "apps/segment/syntax.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_EDGE = 1 << 18 /* its cube still has far fewer than 2^63 voxels */
};

/* Returns how many pieces there are, and stores the first `capacity`. */
static int split(vh_span text, char separator, vh_span *pieces, int capacity)
{
    int count = 0;
    for (vh_span piece; vh_span_split(&text, separator, &piece); count++)
        if (count < capacity)
            pieces[count] = vh_span_trim(piece);
    return count;
}

voxhom_status vh_parse_size(const char *text, int64_t size[3], voxhom_error *error)
{
    vh_span edges[3];
    const int count = split(vh_span_of(text), strchr(text, 'X') ? 'X' : 'x', edges, 3);
    bool is_good = count <= 3;
    size[2] = 1;
    for (int axis = 0; axis < count && is_good; axis++)
        is_good = !vh_parse_integer(edges[axis], 1, LONGEST_EDGE, &size[axis], NULL);
    if (!is_good)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give N for a cube, or NXxNYxNZ as in 64x64x32, each from 1 to %d",
                       LONGEST_EDGE);
    if (count == 1)
        size[1] = size[2] = size[0];
    return VOXHOM_OK;
}

/* Takes the unit off the end of a length, and gives it in micrometres; 0 where there is none. */
static double take_unit(vh_span *length)
{
    /* The micro sign in UTF-8, the Greek letter, and the micro sign in Latin-1; "m" comes last. */
    static const struct {
        const char *name;
        double micrometres;
    } units[] = {{"nm", 1e-3},  {"um", 1},      {"\xc2\xb5m", 1}, {"\xce\xbcm", 1}, {"\xb5m", 1},
                 {"micron", 1}, {"microns", 1}, {"mm", 1e3},      {"cm", 1e4},      {"m", 1e6}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        const size_t letters = strlen(units[i].name);
        if (length->length >= letters &&
            !strncasecmp(length->start + length->length - letters, units[i].name, letters)) {
            length->length -= letters;
            return units[i].micrometres;
        }
    }
    return 0;
}

/* 0.07mm is 70 um, not 70.00000000000001. */
static double without_rounding_noise(double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    return strtod(text, NULL);
}

voxhom_status vh_parse_voxel_size(const char *text, double micrometres[3], voxhom_error *error)
{
    vh_span lengths[3];
    const int count = split(vh_span_of(text), ',', lengths, 3);
    if (count != 1 && count != 3)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give one length or three, as in 1.3um or 1um,1um,2.5um; decimals take a "
                       "point, not a comma");
    double units[3] = {0};
    for (int i = 0; i < count; i++)
        units[i] = take_unit(&lengths[i]);
    if (count == 3 && units[0] == 0 && units[1] == 0)
        units[0] = units[1] = units[2];
    for (int i = 0; i < count; i++) {
        double number = 0;
        if (units[i] == 0 || vh_parse_number(lengths[i], &number, NULL))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "a length is a number with its unit, nm, um, mm, cm or m, as in 1.3um");
        micrometres[i] = without_rounding_noise(number * units[i]);
        if (!(micrometres[i] >= 1e-9 && micrometres[i] <= 1e12))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "no voxel has that size; give a positive length, from 1e-6nm to 1e6m");
    }
    if (count == 1)
        micrometres[1] = micrometres[2] = micrometres[0];
    return VOXHOM_OK;
}

static voxhom_status parse_range(vh_span text, int axis, voxhom_filter_options *options,
                                 voxhom_error *error)
{
    vh_span bounds[2];
    int64_t first = 0, end = 0;
    if (split(text, ':', bounds, 2) != 2 ||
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
    vh_span ranges[3];
    if (split(vh_span_of(text), ',', ranges, 3) != 3)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                       "give three ranges, X0:X1,Y0:Y1,Z0:Z1, or the word cylinder");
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

voxhom_status vh_parse_thresholds(const char *text, voxhom_filter_options *options,
                                  double thresholds[VOXHOM_MAX_PHASES - 1], voxhom_error *error)
{
    vh_span words[VOXHOM_MAX_PHASES - 1] = {{0}};
    options->threshold_count = 0;
    int count = split(vh_span_of(text), ':', words, 2);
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
    count = split(vh_span_of(text), ',', words, VOXHOM_MAX_PHASES - 1);
    for (int i = 0; i < count; i++) {
        if (count >= VOXHOM_MAX_PHASES || vh_parse_number(words[i], &thresholds[i], NULL))
            return VH_FAIL(error, VOXHOM_BAD_ARGUMENT,
                           "give otsu, otsu:N for N phases, or up to %d numbers with commas "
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
