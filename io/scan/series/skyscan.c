#include "io/scan/series/skyscan.h"
#include "io/scan/stored/companions.h"
#include "io/scan/stored/header.h"

#include <glob.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#define SLICES "Reconstruction"

/* A slice's name is the log's with a number of 4 to 8 digits; the prefix may end in digits too. */
static const char *find_log(const char *slice, vh_arena *arena)
{
    const char *name = vh_base_name(slice), *dot = strrchr(name, '.'), *log = NULL;
    int length = dot ? (int)(dot - name) : 0;
    while (!log && length > 0 && name[length - 1] >= '0' && name[length - 1] <= '9' &&
           dot - name - --length <= 8)
        log = vh_file_beside(slice, vh_arena_printf(arena, "%.*s.log", length, name), arena);
    return log;
}

/* NRecon writes into the scan's own folder, one inside it or one beside it. */
static voxhom_status refuse_projections(const char *log, vh_arena *arena, voxhom_error *error)
{
    static const char *const places[] = {"*/", "", "../*/"};
    const int stem = (int)strlen(log) - 4, folder = (int)(vh_base_name(log) - log);
    char *escaped = VH_NEW(arena, char, 2 * (int64_t)stem + 1), *name = escaped;
    for (int i = 0, used = 0; escaped && i < stem; i++) {
        name = i == folder ? escaped + used : name;
        if (strchr("*?[\\", log[i]))
            escaped[used++] = '\\';
        escaped[used++] = log[i];
    }
    const char *cure =
        "reconstruct them with NRecon, and give the folder of slices, which is often named _Rec";
    for (size_t i = 0, found = 0; escaped && !found && i < sizeof places / sizeof *places; i++) {
        glob_t logs = {0};
        const char *pattern = vh_arena_printf(arena, "%.*s%s%s*_[rR]ec*.log", (int)(name - escaped),
                                              escaped, places[i], name);
        found = glob(pattern, 0, NULL, &logs) == 0;
        const char *path = found ? logs.gl_pathv[0] : "";
        if (found)
            cure = *places[i] ? vh_arena_printf(arena, "the slices are in %.*s",
                                                (int)(vh_base_name(path) - path) - 1, path)
                              : vh_arena_printf(arena, "list the slices, as %.*s0*",
                                                (int)strlen(path) - 4, path);
        globfree(&logs);
    }
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "these images are X-ray projections, not slices, as %s shows; %s", log, cure);
}

static bool is_of_projections(const vh_header *log, const vh_stack *stack)
{
    const char *prefix = vh_header_value(log, "Acquisition", "Filename Prefix", '='),
               *name = vh_base_name(log->path);
    const int64_t width = stack->slices->layout.width, height = stack->slices->layout.height;
    const bool fits =
        vh_header_count(log, SLICES, "Result Image Width (pixels)", '=', 0) == width &&
        vh_header_count(log, SLICES, "Result Image Height (pixels)", '=', 0) == height;
    return prefix && !fits && !strcasestr(name, "_rec") &&
           (strncasecmp(name, prefix, strlen(prefix)) == 0 ||
            vh_header_count(log, "Acquisition", "Number Of Rows", '=', 0) == height);
}

voxhom_status vh_apply_skyscan_log(vh_stack *stack, const vh_stack_request *request,
                                   voxhom_error *error)
{
    const char *path = find_log(stack->slices->path, request->arena);
    vh_header log;
    if (!path || vh_header_load(path, request->arena, &log, NULL))
        return VOXHOM_OK;
    if (is_of_projections(&log, stack))
        return refuse_projections(path, request->arena, error);
    double pixel = 0;
    if (!vh_header_numbers(vh_header_value(&log, SLICES, "Pixel Size (um)", '='), &pixel, 1))
        return VOXHOM_OK;
    stack->header = path;
    const vh_layout *layout = &stack->slices->layout;
    const int64_t width = vh_header_count(&log, SLICES, "Result Image Width (pixels)", '=',
                                          layout->width),
                  height = vh_header_count(&log, SLICES, "Result Image Height (pixels)", '=',
                                           layout->height),
                  count = vh_header_count(&log, SLICES, "Sections Count", '=', stack->count);
    if (width != layout->width || height != layout->height || count != stack->count)
        VH_WARN(request->notes,
                "%s describes %" PRId64 " slices of %" PRId64 " x %" PRId64
                " pixels, and there are %" PRId64 " of %" PRId64 " x %" PRId64
                "; if they were resized, its voxel size is wrong, so give --voxel-size",
                path, count, width, height, stack->count, layout->width, layout->height);
    const int64_t step = vh_header_count(&log, SLICES, "Section to Section Step", '=', 1);
    const double edges[3] = {pixel, pixel, pixel * (double)step};
    if (step != 1 && !request->options->has_voxel_size)
        VH_WARN(request->notes,
                "%s has a section step of %" PRId64
                ", so the slices are taken to be %g um apart; check that, or give --voxel-size",
                path, step, edges[2]);
    vh_stack_set_edges(stack, edges, 3, "um");
    stack->source = "the SkyScan log";
    return VOXHOM_OK;
}
