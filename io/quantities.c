#include "io/quantities.h"
#include "io/json.h"

#include <math.h>
#include <string.h>

static json_t *keyed_json(const voxhom_quantity *quantity)
{
    json_t *rows = json_object();
    for (int row = 0; row < quantity->rows; row++) {
        json_t *entries = json_object();
        for (int i = 0; i < quantity->columns; i++)
            entries = vh_json_join(
                entries, json_pack("{so}", quantity->column_names[i],
                                   vh_json_number(quantity->values[row * quantity->columns + i])));
        rows = vh_json_join(rows, json_pack("{so}", quantity->row_names[row], entries));
    }
    return rows;
}

static json_t *values_json(const voxhom_quantity *quantity)
{
    if (quantity->is_null)
        return json_null();
    if (quantity->columns == 0)
        return vh_json_number(quantity->values[0]);
    if (quantity->rows == 0)
        return vh_json_numbers(quantity->values, quantity->columns);
    if (quantity->is_keyed)
        return keyed_json(quantity);
    json_t *rows = json_array();
    for (int64_t row = 0; row < quantity->rows; row++)
        rows = vh_json_append(
            rows, vh_json_numbers(quantity->values + row * quantity->columns, quantity->columns));
    return rows;
}

/* Whether all quantities whose names start with these `length` characters are null. */
static bool is_null_group(vh_quantity_list all, const char *name, size_t length)
{
    for (int i = 0; i < all.count; i++)
        if (strncmp(all.items[i]->name, name, length) == 0 && !all.items[i]->is_null)
            return false;
    return true;
}

static bool put_quantity(json_t *object, vh_quantity_list all, const voxhom_quantity *quantity)
{
    const char *key = quantity->name;
    for (const char *dot; (dot = strchr(key, '.')); key = dot + 1) {
        const size_t length = (size_t)(dot - key);
        if (is_null_group(all, quantity->name, (size_t)(dot + 1 - quantity->name)))
            return json_object_setn_new(object, key, length, json_null()) == 0;
        if (!json_object_getn(object, key, length) &&
            json_object_setn_new(object, key, length, json_object()) != 0)
            return false;
        object = json_object_getn(object, key, length);
    }
    return json_object_set_new(object, key, values_json(quantity)) == 0;
}

json_t *vh_quantities_json(vh_quantity_list all)
{
    json_t *object = json_object();
    for (int i = 0; object && i < all.count; i++)
        if (!put_quantity(object, all, all.items[i])) {
            json_decref(object);
            return NULL;
        }
    return object;
}

double vh_shown_value(const voxhom_quantity *quantity, int i)
{
    return quantity->hidden >> i & 1 ? NAN : quantity->values[i] + 0.0;
}

bool vh_shows_any(const voxhom_quantity *quantity, int first, int count)
{
    for (int i = first; i < first + count; i++)
        if (!isnan(vh_shown_value(quantity, i)))
            return true;
    return false;
}

static json_t *names_json(const char *const *names, int count)
{
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        list = vh_json_append(list, json_string(names[i]));
    return list;
}

vh_title vh_title_of(const voxhom_quantity *quantity, bool in_micrometres)
{
    const int power = quantity->length_power;
    vh_title title;
    (void)snprintf(title.text, sizeof title.text, power ? "%s (%s%s%s)" : "%s", quantity->title,
                   power < 0 ? "1/" : "", in_micrometres ? "um" : "voxel", power == 2 ? "^2" : "");
    return title;
}

json_t *vh_shown_quantities_json(vh_quantity_list all, bool in_micrometres)
{
    json_t *list = json_array();
    for (int q = 0; q < all.count; q++) {
        const voxhom_quantity *quantity = all.items[q];
        if (!vh_shows_any(quantity, 0, vh_entry_count(quantity)))
            continue;
        json_t *values = json_array();
        for (int i = 0; i < vh_entry_count(quantity); i++) {
            const double value = vh_shown_value(quantity, i);
            values =
                vh_json_append(values, isinf(value) ? json_string("inf") : vh_json_number(value));
        }
        list = vh_json_append(list,
                              json_pack("{ss ss so so so}", "name", quantity->name, "title",
                                        vh_title_of(quantity, in_micrometres).text, "rows",
                                        names_json(quantity->row_names, quantity->rows), "columns",
                                        names_json(quantity->column_names, quantity->columns),
                                        "values", values));
    }
    return list;
}
