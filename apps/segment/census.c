#include "apps/segment/census.h"
#include "io/json.h"

#include <inttypes.h>

bool vh_census_of_histogram(const voxhom_histogram *histogram, vh_census *census)
{
    census->count = 0;
    if (!histogram->whole || histogram->min < 0 || histogram->max > UINT16_MAX)
        return false;
    for (int bin = 0; bin < histogram->bin_count; bin++) {
        if (histogram->counts[bin] == 0)
            continue;
        if (census->count == VOXHOM_MAX_PHASES)
            return false;
        census->labels[census->count] = (uint16_t)(histogram->first + bin);
        census->voxels[census->count++] = histogram->counts[bin];
    }
    return true;
}

static double fraction_of(const vh_census *census, int phase)
{
    int64_t total = 0;
    for (int i = 0; i < census->count; i++)
        total += census->voxels[i];
    return (double)census->voxels[phase] / (double)total;
}

void vh_print_shape(vh_cli *cli, const vh_grid_header *header, const char *source)
{
    const double *edge = header->voxel_size;
    vh_cli_print(cli, "size        %" PRId64 " x %" PRId64 " x %" PRId64 " voxels\nvoxel size  ",
                 header->size[0], header->size[1], header->size[2]);
    const bool is_cube = edge[0] == edge[1] && edge[1] == edge[2];
    if (is_cube)
        vh_cli_print(cli, "%g", edge[0]);
    else
        vh_cli_print(cli, "%g x %g x %g", edge[0], edge[1], edge[2]);
    vh_cli_print(cli, "%s%s%s\n", header->in_micrometres ? " um" : ", in no known unit",
                 source ? ", from " : "", source ? source : "");
}

void vh_print_census(vh_cli *cli, const vh_census *census, const double *thresholds,
                     int threshold_count)
{
    vh_cli_print(cli, "\nlabel         voxels   fraction%s\n", threshold_count ? "   values" : "");
    for (int i = 0; i < census->count; i++) {
        const int label = census->labels[i];
        vh_cli_print(cli, "%5d %14" PRId64 " %10.6f", label, census->voxels[i],
                     fraction_of(census, i));
        if (threshold_count && label > 0)
            vh_cli_print(cli, "   from %s", vh_format_number(thresholds[label - 1]).text);
        if (label < threshold_count)
            vh_cli_print(cli, "%sbelow %s", label > 0 ? ", " : "   ",
                         vh_format_number(thresholds[label]).text);
        vh_cli_print(cli, "\n");
    }
    vh_cli_print(cli, "\n");
}

json_t *vh_census_json(const vh_grid_header *header, const vh_census *census)
{
    json_t *object =
        json_pack("{so so ss}", "size", vh_json_integers(header->size, 3), "voxel_size",
                  vh_json_numbers(header->voxel_size, 3), "length_unit", vh_length_unit(header));
    if (!census)
        return object;
    json_t *phases = json_array();
    for (int i = 0; i < census->count; i++)
        phases = vh_json_append(phases, json_pack("{si sI sf}", "label", census->labels[i],
                                                  "voxels", (json_int_t)census->voxels[i],
                                                  "fraction", fraction_of(census, i)));
    return vh_json_join(object, json_pack("{so}", "phases", phases));
}
