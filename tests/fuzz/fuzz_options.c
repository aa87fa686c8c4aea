/* The values of --raw, --crop, --size, --voxel-size, --threshold and, one a line, -k. Every input
 * goes to every parser. */
#include "apps/segment/syntax.h"
#include "apps/solve/conductivity.h"
#include "io/scan/raw.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

/* A refusal is wrong usage, and says why. */
static bool is_accepted(voxhom_status status, voxhom_error *error)
{
    REQUIRE(status == VOXHOM_OK || (status == VOXHOM_BAD_ARGUMENT && *error->message));
    *error->message = '\0';
    return status == VOXHOM_OK;
}

static void check_sizes(const char *text, voxhom_error *error)
{
    vh_raw_format raw;
    if (is_accepted(vh_raw_parse(text, &raw, error), error)) {
        const vh_layout *layout = &raw.layout;
        const int64_t bytes = layout->width * layout->height * raw.slices * (layout->bits / 8);
        REQUIRE(bytes > 0 && raw.offset <= (uint64_t)(INT64_MAX - bytes));
    }
    int64_t size[3];
    if (is_accepted(vh_parse_size(text, size, error), error))
        REQUIRE(size[0] > 0 && size[1] > 0 && size[0] * size[1] * size[2] > 0);
    double voxel[3];
    if (is_accepted(vh_parse_voxel_size(text, voxel, error), error))
        for (int axis = 0; axis < 3; axis++)
            REQUIRE(voxel[axis] > 0 && isfinite(voxel[axis]));
}

static void check_filters(const char *text, voxhom_error *error)
{
    voxhom_filter_options options = VOXHOM_FILTER_OPTIONS_INIT;
    if (is_accepted(vh_parse_crop(text, &options, error), error))
        for (int axis = 0; axis < 3; axis++) {
            const int64_t first = options.crop_first[axis], end = options.crop_end[axis];
            REQUIRE(first >= 0 && (end == 0 || end > first));
        }
    double thresholds[VOXHOM_MAX_PHASES - 1];
    if (!is_accepted(vh_parse_thresholds(text, &options, thresholds, error), error))
        return;
    REQUIRE(options.by == VOXHOM_BY_OTSU ? options.otsu_phases >= 2 : options.threshold_count >= 1);
    for (int i = 0; i < options.threshold_count; i++)
        REQUIRE(isfinite(thresholds[i]) && (i == 0 || thresholds[i] > thresholds[i - 1]));
}

static void check_conductivities(char *lines, voxhom_error *error)
{
    static vh_phase_rules rules;
    rules.count = 0;
    while (lines) {
        const char *line = strsep(&lines, "\n");
        char *text = text_of((const uint8_t *)line, strlen(line));
        const int before = rules.count;
        const bool is_added = is_accepted(vh_phase_rules_add(&rules, text, error), error);
        REQUIRE(rules.count == before + is_added);
        free(text);
    }
    for (const vh_phase_rule *rule = rules.rule; rule < rules.rule + rules.count; rule++) {
        for (int i = 0; i < 6; i++)
            REQUIRE(isfinite(rule->conductivity[i]));
        if (rule->first == VH_REST)
            continue;
        REQUIRE(rule->first >= 0 && rule->first <= rule->last && rule->last <= UINT16_MAX);
        REQUIRE(vh_phase_rule_for(&rules, rule->first) == rule);
        REQUIRE(vh_phase_rule_for(&rules, rule->last) == rule);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = text_of(data, size);
    voxhom_error error = {""};
    check_sizes(text, &error);
    check_filters(text, &error);
    check_conductivities(text, &error);
    free(text);
    return 0;
}
