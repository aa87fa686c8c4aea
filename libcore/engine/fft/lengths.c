#include "libcore/engine/fft/lengths.h"

int64_t vh_padded_length(int64_t length)
{
    int64_t rest = length;
    for (int64_t factor = 2; factor <= 13; factor++)
        while (rest % factor == 0)
            rest /= factor;
    if (rest == 1)
        return length;
    int64_t power = 8;
    while (power < 2 * length - 1)
        power *= 2;
    for (int64_t eighths = 5; eighths <= 6; eighths++)
        if (power / 8 * eighths >= 2 * length - 1)
            return power / 8 * eighths;
    return power;
}

double vh_length_cost(int64_t length)
{
    const int64_t padded = vh_padded_length(length);
    if (padded != length)
        return 2.5 * (double)padded / (double)length;
    return length % 8 == 0 ? 1 : length % 2 == 0 ? 2 : 3;
}
