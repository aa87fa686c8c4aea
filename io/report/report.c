#include "io/report/report.h"

#include "io/json.h"
#include "io/picture/canvas.h"
#include "io/quantities.h"
#include "io/report/paint.h"
#include "io/report/templates.h"
#include "libcore/base/status.h"
#include "libcore/grid/grid.h"

/* No text can end the script element, or open a comment in it, without a '<'. */
static int write_escaped(const char *text, size_t length, void *stream)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '<')
            fputs("\\u003c", stream);
        else
            putc_unlocked(text[i], stream);
    }
    return 0;
}

static json_t *groups_json(const vh_phase_groups *groups)
{
    json_t *list = json_array();
    for (int i = 0; i < groups->count; i++) {
        const vh_phase_group *group = &groups->list[i];
        list = vh_json_append(list, json_pack("{si ss ss sI sf si}", "label", group->first->label,
                                              "labels", group->labels, "material", group->material,
                                              "voxels", (json_int_t)group->voxels, "fraction",
                                              group->fraction, "colour", vh_phase_colour(i)));
    }
    return list;
}

static json_t *property_json(const voxhom_property *property)
{
    json_t *components = json_array();
    for (int i = 0; i < property->component_count; i++)
        components = vh_json_append(components, json_string(property->components[i]));
    return json_pack("{so ss ss ss ss ss}", "components", components, "title", property->title,
                     "symbol", property->symbol, "rule_title", property->rule_title, "load",
                     property->load_name, "response", property->response_name);
}

static json_t *histogram_json(const vh_report *report)
{
    if (report->histogram.count == 0 || (report->threshold_count == 0 && !report->keeps_greys))
        return json_null();
    int64_t heights[256];
    const vh_bars bars = vh_bars_merge(&report->histogram, 256, heights);
    return json_pack("{so so so so}", "first", vh_json_number(bars.first), "width",
                     vh_json_number(bars.width), "counts", vh_json_integers(heights, bars.count),
                     "thresholds", vh_json_numbers(report->thresholds, report->threshold_count));
}

voxhom_status vh_write_report(vh_output *output, const vh_report *report, voxhom_error *error)
{
    const voxhom_result *result = voxhom_solver_result(report->solver);
    /* The page has the groups, so it need not hold thousands of phases. */
    json_object_del(json_object_get(report->result, "grid"), "phases");
    json_object_del(json_object_get(report->result, "settings"), result->property->rule);
    const bool in_micrometres = voxhom_solver_grid(report->solver)->metres > 0;
    json_t *data =
        json_pack("{so so sO so so so so so}", "title", vh_json_text(report->title), "command",
                  vh_json_text(report->command), "result", report->result, "histogram",
                  histogram_json(report), "phases", groups_json(report->groups), "property",
                  property_json(result->property), "overview", vh_paint_overview(&report->overview),
                  "quantities", vh_shown_quantities_json(VH_QUANTITIES_OF(result), in_micrometres));
    voxhom_status status =
        data && vh_add_figures(data, report->figures, report->solver, report->groups,
                               report->threshold_count > 0 || report->keeps_greys ? report->grey
                                                                                  : NULL)
            ? VOXHOM_OK
            : VOXHOM_NO_MEMORY;
    if (!status) {
        FILE *stream = vh_output_stream(output);
        fputs((const char *)vh_page_start, stream);
        if (json_dump_callback(data, write_escaped, stream, JSON_COMPACT))
            status = VOXHOM_NO_MEMORY;
        fputs((const char *)vh_page_end, stream);
    }
    json_decref(data);
    if (status == VOXHOM_NO_MEMORY)
        vh_describe(error, "out of memory while writing %s; close other programs",
                    vh_output_name(output));
    return status;
}

void vh_write_view_script(vh_output *output)
{
    fputs((const char *)vh_view_script, vh_output_stream(output));
}
