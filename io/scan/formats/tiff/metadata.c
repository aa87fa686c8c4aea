#include "io/scan/formats/tiff/metadata.h"
#include "io/scan/stored/header.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double vh_metadata_number(const char *text)
{
    char *end = NULL;
    const double number = strtod(text, &end);
    return end != text && end[strspn(end, " \t\r\n")] == '\0' && isfinite(number) ? number : NAN;
}

int64_t vh_metadata_count(const char *text)
{
    return vh_whole(vh_metadata_number(text));
}

int64_t vh_metadata_images(const vh_metadata *metadata)
{
    return metadata->extent[0] * metadata->extent[1] * metadata->extent[2];
}

/* The resolution tags hold pixels a unit. ImageJ cuts them off after six decimals, and libtiff
 * rounds them to a float, so 1.3 comes back as 1.3000013. Gives the shortest decimal that they
 * could stand for, so that cubic voxels stay cubic. */
double vh_edge_from_resolution(double resolution, double spacing)
{
    if (!(resolution > 0 && isfinite(resolution)))
        return 0;
    const double rounding = 1.2e-7 * resolution;
    const bool is_cut = fabs(resolution - round(resolution * 1e6) / 1e6) <= rounding;
    const double low = resolution - rounding, high = resolution + rounding + (is_cut ? 1e-6 : 0);
    if (spacing > 0 && 1 / spacing >= low && 1 / spacing <= high)
        return spacing;
    for (int digits = 1; digits < 9; digits++) {
        char text[32];
        (void)snprintf(text, sizeof text, "%.*g", digits, 1 / resolution);
        const double edge = strtod(text, NULL);
        if (1 / edge >= low && 1 / edge <= high)
            return edge;
    }
    return 1 / resolution;
}
