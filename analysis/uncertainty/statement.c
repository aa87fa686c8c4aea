#include "analysis/uncertainty/statement.h"
#include "libcore/base/spelling.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name, *cause, *cure;
} sources[VH_ERRORS] = {
    {"voxel_size", "the voxel size", "a finer scan"},
    {"blur", "the scan's blur", "a sharper or finer scan"},
    {"threshold", "the threshold", "a measured porosity, given as --threshold fraction:F,"},
    {"sample_size", "the sample's size", "a larger sample, or the mean of several,"}};

/* To the first digit of the half-width, or the second after a 1 or a 2; the interval outward. */
static void quote(voxhom_estimate e, char *text, size_t size)
{
    const double half = fmax(fmin(e.upper - e.lower, 2 * e.best) / 2, 1e-4 * e.best);
    const double place = floor(log10(half / 3)), step = pow(10, place);
    const double numbers[3] = {round(e.best / step) * step, floor(e.lower / step + 1e-6) * step,
                               ceil(e.upper / step - 1e-6) * step};
    char words[3][28];
    for (int i = 0; i < 3; i++)
        if (place < -6 || place > 3)
            (void)snprintf(words[i], sizeof *words, "%.*e",
                           (int)fmin(6, fmax(0, floor(log10(numbers[i])) - place)), numbers[i]);
        else
            (void)snprintf(words[i], sizeof *words, "%.*f", (int)fmax(0, -place), numbers[i]);
    (void)snprintf(text, size, "%s (%s to %s)", words[0], words[1], words[2]);
}

/* These go as one over the property. */
static void quote_derived(const voxhom_result *result, const voxhom_load_result *load,
                          voxhom_estimate e, char *text, size_t size)
{
    static const char *const names[] = {"tortuosity", "formation_factor"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const voxhom_quantity *quantity = voxhom_result_quantity(result, names[i]);
        if (!quantity || quantity->hidden >> load->axis & 1)
            continue;
        const double product = quantity->values[load->axis] * load->value;
        if (!isfinite(product))
            continue;
        char numbers[96];
        quote((voxhom_estimate){product / e.best, product / e.upper, product / e.lower}, numbers,
              sizeof numbers);
        (void)snprintf(text + strlen(text), size - strlen(text), "%s%c%s %s", *text ? ", " : "",
                       quantity->title[0] - 'A' + 'a', quantity->title + 1, numbers);
    }
}

void vh_word_budget(const vh_budget *budget, const voxhom_result *result, int load,
                    const char *unit, vh_statement *worded)
{
    voxhom_statement *statement = &worded->statement;
    *worded = (vh_statement){.statement.doubt = budget->doubt};
    if (budget->estimate.best > 0) {
        quote(budget->estimate, worded->quote, sizeof worded->quote);
        if (result->quantities[0]->length_power == 2)
            (void)snprintf(worded->quote + strlen(worded->quote),
                           sizeof worded->quote - strlen(worded->quote), " %s^2", unit);
        quote_derived(result, result->loads[load], budget->estimate, worded->derived,
                      sizeof worded->derived);
        statement->quote = worded->quote;
        statement->derived = *worded->derived ? worded->derived : NULL;
    }
    double most = 5e-4;
    for (int i = 0; i < VH_ERRORS; i++) {
        if (!(budget->errors[i] > most && isfinite(budget->errors[i])))
            continue;
        most = budget->errors[i];
        char text[sizeof worded->advice];
        (void)snprintf(text, sizeof text,
                       "the largest error, %.*f %%, is from %s; %s would shrink it", most < 0.03,
                       100 * most, sources[i].cause, sources[i].cure);
        vh_respell(result->settings->spelling, text, worded->advice, sizeof worded->advice);
        statement->largest = sources[i].name;
        statement->advice = worded->advice;
    }
}
