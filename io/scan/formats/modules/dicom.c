/* A DICOM series: its slices by ascending position along their normal. */
#include "io/scan/formats/modules/dicom_file.h"
#include "io/scan/formats/readers.h"
#include "io/scan/stored/datasets.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *path;
    vh_dicom_facts facts;
    int frame;
    bool is_placed;
    double position[3], height; /* along the normal, or else the instance's number */
} slice;

typedef struct {
    vh_arena *arena;
    const char *path;
    slice *slices;
    size_t count;
} series;

static bool take_frame(void *context, const vh_dicom_facts *facts, int frame,
                       const double *position)
{
    series *s = context;
    s->slices = vh_arena_grow(s->arena, s->slices, s->count, sizeof *s->slices);
    if (!s->slices)
        return false;
    slice *added = &s->slices[s->count++];
    const double *o = facts->orientation;
    const bool is_oriented = o[0] != 0 || o[1] != 0 || o[2] != 0;
    *added = (slice){s->path,  *facts, frame,
                     position, {0},    position ? 0 : facts->instance * facts->frames + frame};
    for (int i = 0; position && i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        added->position[i] = position[i];
        added->height += position[i] * (is_oriented ? o[j] * o[3 + k] - o[k] * o[3 + j] : i == 2);
    }
    return true;
}

static int compare(const void *first, const void *second)
{
    const slice *a = first, *b = second;
    if (a->facts.series != b->facts.series)
        return a->facts.series < b->facts.series ? -1 : 1;
    return (a->height > b->height) - (a->height < b->height);
}

/* By its number. Scouts have a few slices; some exporters give each slice a series of its own. */
static voxhom_status choose_series(series *s, const char *path, const vh_stack_request *request,
                                   voxhom_error *error)
{
    bool are_apart = true;
    qsort(s->slices, s->count, sizeof *s->slices, compare);
    for (size_t i = 1; i < s->count; i++)
        are_apart &= s->slices[i].facts.series != s->slices[i - 1].facts.series &&
                     s->slices[i].facts.series_number == s->slices->facts.series_number;
    for (size_t i = 0; are_apart && i < s->count; i++)
        s->slices[i].facts.series = 0;
    qsort(s->slices, s->count, sizeof *s->slices, compare);
    vh_datasets all = {.request = request};
    const series whole = *s;
    for (size_t first = 0, end = 0; first < whole.count; first = end) {
        while (end < whole.count &&
               whole.slices[end].facts.series == whole.slices[first].facts.series)
            end++;
        if (vh_offer_dataset(
                &all, vh_arena_printf(s->arena, "%d", whole.slices[first].facts.series_number),
                1 + (end - first > 3))) {
            s->slices = whole.slices + first;
            s->count = end - first;
        }
    }
    return vh_settle_dataset(&all, path, error);
}

static voxhom_status check_spacing(const series *s, vh_notes *notes, vh_stack *stack,
                                   voxhom_error *error)
{
    const slice *first = s->slices, *last = first + s->count - 1;
    const double extent = last->height - first->height;
    double least = INFINITY, distance = 0;
    for (const slice *at = first; at < last; at++)
        least = fmin(least, at[1].height - at->height);
    for (const slice *at = first; at < last; at++)
        if (at[1].height == at->height || (least > 0 && at[1].height - at->height > 1.5 * least) ||
            at[1].is_placed != at->is_placed)
            return VH_FAIL(error, VOXHOM_BAD_DATA, "%s and %s %s", at->path, at[1].path,
                           at[1].height == at->height
                               ? "lie in the same place; leave one of them out"
                               : "are further apart than the other slices, so one is missing; "
                                 "restore it, or list only the files on one side of the gap");
    for (int i = 0; i < 3; i++)
        distance = hypot(distance, last->position[i] - first->position[i]);
    if (first->is_placed && distance > 1.001 * extent)
        VH_WARN(notes, "the slices are shifted against each other, as by a tilted gantry, so the "
                       "volume is sheared");
    if (!first->is_placed && s->count > 1)
        VH_NOTE(notes, "the slices have no positions, and are taken in the order of their numbers");
    const vh_dicom_facts *facts = &first->facts;
    const double edges[3] = {facts->pixel_spacing[1], facts->pixel_spacing[0],
                             first->is_placed && s->count > 1 ? extent / (double)(s->count - 1)
                                                              : fabs(facts->slice_spacing)};
    vh_stack_set_edges(stack, edges, 3, "mm");
    return VOXHOM_OK;
}

/* The bits of a word beside the stored ones may hold anything. */
static void keep_stored_bits(const vh_dicom_facts *facts, uint16_t *words, int64_t count)
{
    const int shift = facts->high_bit + 1 - facts->bits_stored;
    if (facts->bits_allocated != 16 || facts->bits_stored < 1 || facts->bits_stored >= 16 ||
        shift < 0 || shift > 15)
        return;
    const int mask = (1 << facts->bits_stored) - 1, sign = facts->is_signed ? mask / 2 + 1 : 0;
    for (int64_t i = 0; i < count; i++)
        words[i] = (uint16_t)(((words[i] >> shift & mask) ^ sign) - sign);
}

static voxhom_status decode(const vh_page *page, vh_page_part part, void *values,
                            voxhom_error *error)
{
    const size_t bytes = vh_page_bytes(page);
    const int64_t pitch = (int64_t)bytes / page->layout.height;
    uint8_t *frame = calloc(bytes + 1, 1);
    vh_dicom_facts facts;
    const voxhom_status status =
        frame ? vh_dicom_decode(page->path, (int)page->number, frame, bytes, &facts, error)
              : VH_SCAN_NO_MEMORY(error);
    if (!status) {
        keep_stored_bits(&facts, (void *)frame, (int64_t)bytes / 2);
        vh_page_take(page, part, frame + part.first_row * pitch, pitch, values);
    }
    free(frame);
    return status;
}

static vh_page page_of(const slice *at)
{
    const vh_dicom_facts *f = &at->facts;
    vh_page page = {.path = at->path,
                    .number = at->frame,
                    .layout = {f->columns, f->rows, f->samples, f->bits_allocated,
                               f->is_signed ? VH_SIGNED : VH_UNSIGNED, f->samples == 3},
                    .decode = decode,
                    .is_big_endian = VH_HOST_IS_BIG_ENDIAN,
                    .traits = {.is_min_white = f->is_min_white, .is_lossy = f->is_lossy}};
    page.block_bytes = vh_page_bytes(&page);
    return page;
}

static voxhom_status read_series(const char *const *paths, size_t count,
                                 const vh_stack_request *request, vh_stack *stack,
                                 voxhom_error *error)
{
    series s = {.arena = request->arena};
    voxhom_status status = VOXHOM_OK;
    for (size_t i = 0; i < count && !status; i++)
        status = vh_dicom_list(s.path = paths[i], take_frame, &s, error);
    if (!status && s.count == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is a DICOM file without an image; give the folder with the slices",
                       paths[0]);
    if (!status)
        status =
            choose_series(&s, count > 1 ? "the folder of DICOM files" : paths[0], request, error);
    if (!status)
        status = check_spacing(&s, request->notes, stack, error);
    if (status)
        return status;
    const vh_dicom_facts *facts = &s.slices->facts;
    if ((facts->bits_allocated != 8 && facts->bits_allocated != 16 &&
         facts->bits_allocated != 32) ||
        (facts->samples > 1 && facts->is_planar))
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s is not grey with 8, 16 or 32 bits; export it so",
                       s.slices->path);
    const vh_page first = page_of(s.slices);
    status = vh_stack_fill(stack, &first, (int64_t)s.count, request, error);
    for (size_t z = 0; !status && z < s.count; z++)
        stack->slices[z] = page_of(&s.slices[z]);
    stack->source = "the DICOM headers";
    stack->is_rescaled = facts->is_rescaled;
    stack->is_turned =
        s.slices->is_placed && (facts->orientation[0] != 1 || facts->orientation[4] != 1);
    return status;
}

const vh_module vh_module_readers = {.read_series = read_series};
