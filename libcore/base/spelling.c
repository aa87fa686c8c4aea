#include "libcore/base/spelling.h"
#include "libcore/base/status.h"
#include "libcore/base/text.h"

#include <string.h>

const char *const vh_boundary_names[] = {"periodic", "plates", NULL};
const char *const vh_sides_names[] = {"sealed", "periodic", "free", NULL};
const char *const vh_scheme_names[] = {"auto", "fv", "fe", "spectral", NULL};
const char *const vh_method_names[] = {"cg", "basic", "cg-ls", "bicg", NULL};
const char *const vh_preconditioner_names[] = {"auto", "fft", "multigrid", NULL};
const char *const vh_stop_names[] = {"tensor", "residual", NULL};
const char *const vh_area_names[] = {"true", "voxel", NULL};
const char *const vh_property_names[] = {"conductivity", "stiffness", "permeability", NULL};

typedef enum {
    VALUE,
    FLAG,
    RULES, /* LABEL=VALUE, for each label */
    MAP,   /* V=K,V=K */
    CALL   /* in C, a function */
} value_kind;

/* NULL stands for the name itself, and in `panel` for an option that ParaView does not show. */
typedef struct {
    const char *name;
    const char *member, *keyword, *panel; /* in C, Python and ParaView */
    const char *const *words;             /* that may be its value, beside numbers */
    const char *constant;                 /* what precedes such a word in C */
    value_kind kind;
} option;

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const option options[] = {
    {"-k", .keyword = "conductivities", .panel = "Conductivities", .kind = RULES},
    {"--fibre", .panel = "Fibres", .kind = RULES},
    {"--interface", .panel = "Interfaces", .kind = RULES},
    {"--porosity", .panel = "Porosities", .kind = RULES},
    {"--elastic", .panel = "Elastic Constants", .kind = RULES},
    {"--expansion", .panel = "Expansions", .kind = RULES},
    {"--flow", "the rule flow", .panel = "Flow", .kind = CALL},
    {"--k-map", .panel = "Conductivity Map", .words = WORDS("values"), .kind = MAP},
    {"--porosity-map", .panel = "Porosity Map", .kind = MAP},
    {"--materials", "voxhom_materials_read", .panel = "Materials File", .kind = CALL},
    {"--property", "voxhom_materials_choose", NULL, "Property", vh_property_names, .kind = CALL},
    {"--directions", "voxhom_grid_set_directions", .panel = "Directions", .kind = CALL},
    {"--interface-area", .words = vh_area_names, .constant = "VOXHOM_AREA_"},
    {"--grey", "by = VOXHOM_BY_GREY", .panel = "an empty Threshold", .kind = FLAG},
    {"--bc", "boundary", NULL, "Boundaries", vh_boundary_names, "VOXHOM_BC_", VALUE},
    {"--sides", NULL, NULL, "Sides", vh_sides_names, "VOXHOM_SIDES_", VALUE},
    {"--scheme", .words = vh_scheme_names, .constant = "VOXHOM_SCHEME_"},
    {"--method", .words = vh_method_names, .constant = "VOXHOM_METHOD_"},
    {"--precond", "preconditioner", .words = vh_preconditioner_names,
     .constant = "VOXHOM_PRECOND_"},
    {"--stop", .words = vh_stop_names, .constant = "VOXHOM_STOP_"},
    {"--load", "loads", NULL, "Load", WORDS("x", "y", "z", "xx", "yy", "zz"), "VOXHOM_LOAD_",
     VALUE},
    {"--tol", "tolerance", .panel = "Tolerance"},
    {"--outside", .member = "outside_label"},
    {"--bounds", .kind = FLAG},
    {"--voxel-size", "voxhom_grid_set_length_unit", "voxel_size and length_unit",
     "Voxel Size and Length Unit", .kind = CALL},
    {"--crop", .panel = "Crop", .words = WORDS("auto", "cylinder")},
    {"--flatten", .panel = "Flatten", .kind = FLAG},
    {"--median", .panel = "Median"},
    {"--sharpen", .panel = "Sharpen", .words = WORDS("auto")},
    {"--threshold", .panel = "Threshold", .words = WORDS("otsu", "fraction")},
    {"--sizes", .member = "edges"},
    {"--labels", .kind = FLAG},
    {0}};

static const option *option_named(vh_span name)
{
    const option *known = options;
    while (known->name && !vh_span_is(name, known->name))
        known++;
    return known;
}

const char *const *vh_choices(const char *name)
{
    char dashed[32];
    (void)snprintf(dashed, sizeof dashed, "--%s", name);
    const option *known = option_named(vh_span_of(dashed));
    return known->constant ? known->words : NULL;
}

/* ---- Reading a message ---- */

#define LETTERS "abcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"

/* The option that starts here, or nothing. */
static vh_span name_at(const char *text)
{
    const size_t dashes = strspn(text, "-"), length = strspn(text, "-" LETTERS DIGITS);
    const bool is_short = dashes == 1 && length == 2 && text[1] == 'k';
    return (vh_span){text, is_short || (dashes == 2 && length > 2) ? length : 0};
}

/* The next word if it is the option's value, or nothing. */
static vh_span value_after(const option *known, const char *text)
{
    if (*text++ != ' ' || known->kind == FLAG)
        return (vh_span){text, 0};
    vh_span word = {text, strcspn(text, " ;)")};
    while (word.length > 0 && strchr(",.", text[word.length - 1]))
        word.length--;
    bool is_value = known->kind == RULES ? memchr(text, '=', word.length) != NULL
                                         : strspn(text + (*text == '-'), DIGITS ":") > 0;
    const vh_span stem = {text, strspn(text, "-" LETTERS)};
    for (const char *const *choice = known->words; choice && *choice; choice++)
        is_value |= vh_span_is(stem, *choice);
    return (vh_span){text, is_value ? word.length : 0};
}

/* ---- Writing it again ---- */

typedef struct {
    char *next;
    size_t room;
} writer;

VH_PRINTF(2, 3) static void put(writer *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(out->next, out->room, format, arguments);
    va_end(arguments);
    out->room -= strlen(out->next);
    out->next += strlen(out->next);
}

static void put_identifier(writer *out, vh_span word, bool in_capitals)
{
    for (size_t i = strspn(word.start, "-"); i < word.length; i++) {
        const char c = word.start[i];
        put(out, "%c", c == '-' ? '_' : in_capitals && strchr(LETTERS, c) ? c - 'a' + 'A' : c);
    }
}

static void put_python_literal(writer *out, vh_span value)
{
    double number = 0;
    const char *quote = vh_parse_number(value, &number, NULL) ? "\"" : "";
    put(out, "%s%.*s%s", quote, (int)value.length, value.start, quote);
}

static void put_python(writer *out, const option *known, vh_span name, vh_span value)
{
    put_identifier(out, known->keyword ? vh_span_of(known->keyword) : name, false);
    if (known->kind == FLAG) {
        put(out, "=True");
    } else if (known->kind == RULES && value.length > 0) {
        vh_span label;
        (void)vh_span_split(&value, '=', &label);
        put(out, "={");
        put_python_literal(out, label);
        const bool is_list = memchr(value.start, ',', value.length);
        put(out, is_list ? ": (%.*s)}" : ": %.*s}", (int)value.length, value.start);
    } else if (value.length > 0) {
        put(out, "=");
        put_python_literal(out, value);
    }
}

static void put_c(writer *out, const option *known, vh_span name, vh_span value)
{
    if (known->kind == CALL || known->kind == MAP) {
        put(out, "%s%s%s%.*s", known->member ? "" : "the ",
            known->member ? known->member : known->name + 2, value.length > 0 ? " " : "",
            (int)value.length, value.start);
        return;
    }
    if (known->kind == RULES) {
        put(out, value.length > 0 ? "the rule %.*s" : "a rule%.*s", (int)value.length, value.start);
        return;
    }
    put(out, "options.");
    put_identifier(out, known->member ? vh_span_of(known->member) : name, false);
    if (value.length > 0 && known->constant) {
        put(out, " = %s", known->constant);
        put_identifier(out, value, true);
    } else if (value.length > 0) {
        put(out, " = %.*s", (int)value.length, value.start);
    }
}

static void put_paraview(writer *out, const option *known, vh_span name, vh_span value)
{
    if (known->panel) {
        put(out, "%s%s%.*s", known->panel, value.length > 0 ? ": " : "", (int)value.length,
            value.start);
        return;
    }
    put(out, "Python's ");
    put_python(out, known, name, value);
}

void vh_respell(voxhom_spelling spelling, const char *text, char *out, size_t size)
{
    writer to = {out, size};
    *out = '\0';
    for (bool starts_word = true; *text;) {
        const vh_span name = name_at(text);
        if (!starts_word || name.length == 0 || spelling == VOXHOM_SPELL_COMMAND_LINE) {
            starts_word = strchr(" (", *text);
            put(&to, "%c", *text++);
            continue;
        }
        const option *known = option_named(name);
        const vh_span value = value_after(known, text + name.length);
        (spelling == VOXHOM_SPELL_PYTHON     ? put_python
         : spelling == VOXHOM_SPELL_PARAVIEW ? put_paraview
                                             : put_c)(&to, known, name, value);
        text = value.length > 0 ? value.start + value.length : text + name.length;
    }
}

voxhom_status vh_respell_error(voxhom_spelling spelling, voxhom_status status, voxhom_error *error)
{
    if (status && error) {
        const voxhom_error written = *error;
        vh_respell(spelling, written.message, error->message, sizeof error->message);
    }
    return status;
}
