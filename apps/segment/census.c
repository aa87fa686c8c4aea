#include "apps/segment/census.h"
#include "io/json.h"

#include <inttypes.h>

enum {
    MOST_ROWS = 32
};

vh_census vh_census_create(vh_arena *arena)
{
    return (vh_census){0, VH_NEW(arena, uint16_t, VOXHOM_MAX_LABELS),
                       VH_NEW(arena, int64_t, VOXHOM_MAX_LABELS)};
}

bool vh_census_of_histogram(const voxhom_histogram *histogram, vh_census *census)
{
    census->count = 0;
    if (!histogram->whole || histogram->min < 0 || histogram->max > UINT16_MAX)
        return false;
    for (int bin = 0; bin < histogram->bin_count; bin++) {
        if (histogram->counts[bin] == 0)
            continue;
        census->labels[census->count] = (uint16_t)(histogram->first + bin);
        census->voxels[census->count++] = histogram->counts[bin];
    }
    return true;
}

static double total_of(const vh_census *census)
{
    int64_t total = 0;
    for (int i = 0; i < census->count; i++)
        total += census->voxels[i];
    return (double)total;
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
    if (census->count > MOST_ROWS && threshold_count == 0) {
        vh_cli_print(cli, "labels      %d different ones, from %d to %d\n", census->count,
                     census->labels[0], census->labels[census->count - 1]);
        return;
    }
    const double total = total_of(census);
    vh_cli_print(cli, "\nlabel         voxels   fraction%s\n", threshold_count ? "   values" : "");
    for (int i = 0; i < census->count; i++) {
        const int label = census->labels[i];
        vh_cli_print(cli, "%5d %14" PRId64 " %10.6f", label, census->voxels[i],
                     (double)census->voxels[i] / total);
        if (threshold_count && label > 0)
            vh_cli_print(cli, "   from %s", vh_format_number(thresholds[label - 1]).text);
        if (label < threshold_count)
            vh_cli_print(cli, "%sbelow %s", label > 0 ? ", " : "   ",
                         vh_format_number(thresholds[label]).text);
        vh_cli_print(cli, "\n");
    }
    vh_cli_print(cli, "\n");
}

void vh_print_greys(vh_cli *cli, const vh_grid_header *header, const vh_census *census)
{
    double ends[2] = {census->labels[0], census->labels[census->count - 1]};
    for (int i = 0; i < 2 && ends[i] < header->grey_count; i++)
        ends[i] = header->grey_values[(int)ends[i]];
    vh_cli_print(cli, "grey values %d different ones, from %g to %g\n", census->count, ends[0],
                 ends[1]);
}

json_t *vh_census_json(const vh_grid_header *header, const vh_census *census)
{
    json_t *object =
        json_pack("{so so ss}", "size", vh_json_integers(header->size, 3), "voxel_size",
                  vh_json_numbers(header->voxel_size, 3), "length_unit", vh_length_unit(header));
    if (!census)
        return object;
    const double total = total_of(census);
    json_t *phases = json_array();
    for (int i = 0; i < census->count; i++)
        phases = vh_json_append(phases, json_pack("{si sI sf}", "label", census->labels[i],
                                                  "voxels", (json_int_t)census->voxels[i],
                                                  "fraction", (double)census->voxels[i] / total));
    return vh_json_join(object, json_pack("{so}", "phases", phases));
}
