/* Otsu's thresholds for any number of phases, by dynamic programming over the occupied bins. The
 * best place for the last cut never moves left as bins are added, so each further phase costs
 * n log n and the optimum is exact even on 65536 bins. */
#include "filters/otsu.h"
#include "filters/thresholds.h"
#include "filters/values.h"
#include "libcore/base/status.h"

typedef struct {
    const double *weight, *moment; /* summed over the first i occupied bins */
    const double *before;          /* the best score of the first i bins with one phase fewer */
    double *score;                 /* and with this many */
    int *cut;                      /* where the last phase then starts */
} layer;

/* Least variance within the phases is the greatest sum of this over them. */
static double merit(const layer *table, int first, int end)
{
    const double moment = table->moment[end] - table->moment[first];
    return moment * moment / (table->weight[end] - table->weight[first]);
}

/* Fills in the ends from `low` to `high`, whose cuts are known to lie between the two given. */
static void fill_layer(const layer *table, int low, int high, int first_cut, int last_cut)
{
    if (low > high)
        return;
    const int end = low + (high - low) / 2;
    table->score[end] = -1;
    for (int cut = first_cut; cut <= last_cut && cut < end; cut++) {
        const double score = table->before[cut] + merit(table, cut, end);
        if (score > table->score[end]) {
            table->score[end] = score;
            table->cut[end] = cut;
        }
    }
    fill_layer(table, low, end - 1, first_cut, table->cut[end]);
    fill_layer(table, end + 1, high, table->cut[end], last_cut);
}

/* Zeroed room for n occupied bins: n + 1 items each, but twice that of scores, and as many of cuts
 * for each phase. */
typedef struct {
    int *bins, *cuts;
    double *weight, *moment, *scores;
} workspace;

static void find_thresholds(const voxhom_histogram *histogram, int count, int phases,
                            const workspace *w, double *thresholds)
{
    layer table = {.weight = w->weight, .moment = w->moment};
    const int length = count + 1, centre = histogram->bin_count / 2;
    for (int bin = 0, i = 0; bin < histogram->bin_count; bin++)
        if (histogram->counts[bin] > 0) {
            w->weight[i + 1] = w->weight[i] + (double)histogram->counts[bin];
            w->moment[i + 1] = w->moment[i] + (double)histogram->counts[bin] * (bin - centre);
            w->bins[i++] = bin;
            w->scores[i] = merit(&table, 0, i);
        }
    for (int phase = 1; phase < phases; phase++) {
        table.before = w->scores + (phase - 1) % 2 * length;
        table.score = w->scores + phase % 2 * length;
        table.cut = w->cuts + phase * length;
        fill_layer(&table, phase + 1, count, phase, count - 1);
    }
    for (int phase = phases - 1, end = count; phase > 0; phase--) {
        end = w->cuts[phase * length + end];
        thresholds[phase - 1] = vh_threshold_between(histogram, w->bins[end - 1], w->bins[end]);
    }
}

voxhom_status vh_otsu(const voxhom_histogram *histogram, int phases, double *thresholds,
                      voxhom_error *error)
{
    const int count = vh_occupied_bins(histogram), length = count + 1;
    if (count < phases)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "Otsu's method cannot make %d phases of %d different value%s; %s", phases,
                       count, count == 1 ? "" : "s",
                       count > 1 ? "ask for fewer" : "check the scan, or give a threshold");
    vh_arena arena = {0};
    workspace w;
    w.bins = VH_NEW(&arena, int, length);
    w.cuts = VH_NEW(&arena, int, (phases * length));
    w.weight = VH_NEW(&arena, double, length);
    w.moment = VH_NEW(&arena, double, length);
    w.scores = VH_NEW(&arena, double, 2 * length);
    const bool has_room = !arena.failed;
    if (has_room)
        find_thresholds(histogram, count, phases, &w, thresholds);
    vh_arena_release(&arena);
    return has_room ? VOXHOM_OK : VH_NO_MEMORY(error, "Otsu's method");
}

bool vh_small_otsu(const voxhom_histogram *histogram, int phases, double *thresholds)
{
    enum {
        LENGTH = VH_SMALL_OTSU_BINS + 1
    };
    const workspace w = {(int[LENGTH]){0}, (int[VH_SMALL_OTSU_PHASES * LENGTH]){0},
                         (double[LENGTH]){0}, (double[LENGTH]){0}, (double[2 * LENGTH]){0}};
    const int count = vh_occupied_bins(histogram);
    if (count >= phases)
        find_thresholds(histogram, count, phases, &w, thresholds);
    return count >= phases;
}
