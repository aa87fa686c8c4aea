#include "apps/segment/syntax.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_EDGE = 1 << 18 /* its cube still has far fewer than 2^63 voxels */
};

voxhom_status vh_parse_size(const char *text, int64_t size[3], voxhom_error *error)
{
    vh_span edges[3];
    const int count = vh_span_pieces(vh_span_of(text), strchr(text, 'X') ? 'X' : 'x', edges, 3);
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
    const int count = vh_span_pieces(vh_span_of(text), ',', lengths, 3);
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
