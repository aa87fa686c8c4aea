/* The values of --raw, --crop, --size, --voxel-size, --threshold and, one a line, -k. Every input
 * goes to every parser. */
#include "apps/segment/syntax.h"
#include "filters/syntax.h"
#include "io/scan/formats/raw.h"
#include "libcore/physics/rules.h"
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

/* A table is a file, so its faults may also be those of bad data. */
static void check_table(voxhom_materials *materials, const char *kind, const char *text)
{
    voxhom_error error = {""};
    const voxhom_status status = voxhom_materials_read(materials, kind, text, strlen(text), &error);
    (void)is_accepted(status == VOXHOM_BAD_DATA ? VOXHOM_BAD_ARGUMENT : status, &error);
}

/* The whole is tried as a table, and each line as a rule of every kind. */
static void check_rules(char *lines, voxhom_error *error)
{
    static const char *const kinds[] = {"conductivity", "fibre",   "interface", "porosity",
                                        "k-map",        "elastic", "expansion", "flow"};
    voxhom_materials materials = {0};
    check_table(&materials, "materials", lines);
    check_table(&materials, "porosity-map", lines);
    while (lines) {
        const char *line = strsep(&lines, "\n");
        char *text = text_of((const uint8_t *)line, strlen(line));
        for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
            const int before = materials.rule_count;
            if (is_accepted(voxhom_materials_parse(&materials, kinds[i], text, error), error))
                REQUIRE(materials.rule_count > before);
        }
        free(text);
    }
    for (int r = 0; r < materials.rule_count; r++) {
        const vh_rule *rule = &materials.rules[r];
        for (int i = 0; i < rule->count; i++)
            REQUIRE(!isnan((rule->points ? rule->points : rule->values)[i]));
        REQUIRE(rule->first >= 0 && rule->first <= rule->last && rule->last <= VH_REST);
        if (rule->kind->shape == VH_BY_PAIR)
            continue;
        REQUIRE(vh_rule_for(&materials, rule->kind, rule->first) == rule);
        REQUIRE(vh_rule_for(&materials, rule->kind, rule->last) == rule);
    }
    vh_rules_release(&materials);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = text_of(data, size);
    voxhom_error error = {""};
    check_sizes(text, &error);
    check_filters(text, &error);
    check_rules(text, &error);
    free(text);
    return 0;
}
