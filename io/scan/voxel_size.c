#include "io/scan/voxel_size.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MICRO_SIGN "\xC2\xB5"
#define GREEK_MU "\xCE\xBC"
#define OVERRIDE "--voxel-size sets the true one"

enum {
    INCH = 25400,
    CENTIMETRE = 10000,
    NOT_A_LENGTH = -1
};

/* In micrometres: NOT_A_LENGTH for what stands for no calibration, and 0 for what is not known. */
static double unit_length(const char *unit)
{
    static const struct {
        double micrometres;
        const char *names[9];
    } units[] = {
        {1e-6, {"pm", "picometer", "picometre"}},
        {1e-4, {"\xC3\x85", "\xE2\x84\xAB", "angstrom", "\xC3\x85ngstr\xC3\xB6m"}},
        {1e-3, {"nm", "nanometer", "nanometre"}},
        {1,
         {"um", (MICRO_SIGN "m"), "\xB5m", (GREEK_MU "m"), "micron", "micrometer", "micrometre"}},
        {1e3, {"mm", "millimeter", "millimetre"}},
        {CENTIMETRE, {"cm", "centimeter", "centimetre"}},
        {1e5, {"dm"}},
        {1e6, {"m", "meter", "metre"}},
        {25.4, {"thou", "mil"}},
        {INCH, {"in", "inch", "inches"}},
        {NOT_A_LENGTH, {"", "pixel", "px", "voxel", "unit", "reference frame"}},
    };
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        for (const char *const *name = units[i].names; *name; name++) {
            const size_t length = strlen(*name);
            if (strncasecmp(unit, *name, length) == 0 &&
                (!unit[length] || (length > 3 && strcasecmp(unit + length, "s") == 0)))
                return units[i].micrometres;
        }
    return 0;
}

int vh_printer_resolution(double micrometres, double unit)
{
    static const int usual[] = {72, 96, 300};
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        if ((unit == INCH || unit == CENTIMETRE) && fabs(INCH / micrometres / usual[i] - 1) < 2e-4)
            return usual[i];
    return 0;
}

/* In micrometres, or as it is without a unit; or 0. */
static double convert(vh_stated_length length, char axis, vh_notes *notes)
{
    if (length.value == 0)
        return 0;
    const double unit = length.unit ? unit_length(length.unit) : 1;
    if (unit == 0)
        VH_WARN(notes,
                "the scan gives its voxel size in '%s', which is not a known unit; " OVERRIDE,
                vh_printable(length.unit).text);
    if (unit <= 0)
        return 0;
    const double micrometres = length.value * unit;
    if (!(micrometres > 1e-12 && micrometres < 1e12)) {
        VH_WARN(notes, "the scan's voxel size along %c is not a usable number; " OVERRIDE, axis);
        return 0;
    }
    /* The conversion must not turn 50 nm and 0.05 um into different numbers. */
    char text[32];
    (void)snprintf(text, sizeof text, "%.14g", micrometres);
    return strtod(text, NULL);
}

bool vh_stated_voxel_size(const vh_stated_length edge[3], vh_notes *notes, double voxel_size[3])
{
    if (!edge[0].unit && edge[0].value == 1 && edge[1].value == 1 &&
        (edge[2].value == 1 || edge[2].value == 0))
        return false;
    const double x = convert(edge[0], 'x', notes);
    if (x == 0) {
        if (edge[2].value > 0 && edge[2].value != (edge[0].value > 0 ? edge[0].value : 1))
            VH_WARN(notes,
                    "the scan gives a slice spacing of %.6g but no usable pixel size, so voxels "
                    "are taken as cubes; " OVERRIDE,
                    edge[2].value);
        return false;
    }
    const double unit = edge[0].unit ? unit_length(edge[0].unit) : 1;
    const int dots = vh_printer_resolution(x, unit);
    if (dots) {
        VH_NOTE(notes, "the scan's %d dpi are a printer's resolution, not a voxel size", dots);
        return false;
    }
    if (unit == INCH)
        VH_WARN(notes,
                "the scan gives its voxel size in inches (%.6g dpi), which is often left over from "
                "a printer's resolution; " OVERRIDE,
                INCH / x);
    voxel_size[0] = x;
    for (int axis = 1; axis < 3; axis++) {
        const double length = convert(edge[axis], "xyz"[axis], notes);
        voxel_size[axis] = length > 0 ? length : x;
        if (length == 0)
            VH_WARN(notes,
                    "the scan gives no voxel size along %c, which is taken equal to that along x, "
                    "%.7g%s; " OVERRIDE,
                    "xyz"[axis], x, edge[0].unit ? " um" : "");
    }
    return true;
}

double vh_shortest_float(float value)
{
    char text[32];
    for (int digits = 1; digits < 9; digits++) {
        (void)snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtof(text, NULL) == value)
            return strtod(text, NULL);
    }
    return value;
}
