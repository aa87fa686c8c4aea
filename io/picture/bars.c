#include "io/picture/bars.h"

#include <string.h>

static int bar_at_share(const vh_bars *bars, double share)
{
    double total = 0, below = 0;
    for (int i = 0; i < bars->count; i++)
        total += (double)bars->heights[i];
    for (int i = 0; i < bars->count - 1; i++) {
        below += (double)bars->heights[i];
        if (below > share * total)
            return i;
    }
    return bars->count - 1;
}

double vh_bars_quantile(const vh_bars *bars, double share)
{
    return bars->first + bars->width * bar_at_share(bars, share);
}

vh_bars vh_bars_merge(const vh_bars *fine, int most, int64_t *heights)
{
    int first = bar_at_share(fine, 1e-4), span = bar_at_share(fine, 1 - 1e-4) + 1 - first;
    if (fine->count <= most || 2 * span > fine->count || span == 1) {
        first = 0;
        span = fine->count;
    }
    const int group = span > most ? (span + most - 1) / most : 1;
    const int count = (span + group - 1) / group;
    memset(heights, 0, (size_t)count * sizeof *heights);
    for (int i = 0; i < fine->count; i++) {
        const int bar = i < first ? 0 : (i - first) / group;
        heights[bar < count ? bar : count - 1] += fine->heights[i];
    }
    return (vh_bars){count, fine->first + first * fine->width, group * fine->width, heights};
}

int64_t vh_bars_tallest(const vh_bars *bars)
{
    int64_t tallest = 0;
    for (int i = 0; i < bars->count; i++)
        tallest = bars->heights[i] > tallest ? bars->heights[i] : tallest;
    return tallest;
}
