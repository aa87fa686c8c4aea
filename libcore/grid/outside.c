#include "libcore/grid/outside.h"

#include <string.h>

#define LEAST_PART 0.004 /* of the box, for one piece of the outside */
#define LEAST_EDGE 0.75  /* of an edge of the box, for the same */

static int length_of(const int size[3])
{
    return size[0] * size[1] * size[2];
}

static int stride_of(const int size[3], int axis)
{
    return axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
}

/* out[i] tells whether any point is marked from `before` points before i to `after` after it, along
 * the axis. Beyond the box, all are or none is. */
static void spread(const int size[3], int axis, int before, int after, bool beyond,
                   const uint8_t *in, uint8_t *out)
{
    const int stride = stride_of(size, axis), n = size[axis];
    for (int block = 0; block < length_of(size); block += stride * n)
        for (int start = block; start < block + stride; start++) {
            int last = beyond ? -1 : -2 * n - before;
            for (int i = 0; i < n + after; i++) {
                last = (i < n ? in[start + i * stride] : beyond) ? i : last;
                if (i >= after)
                    out[start + (i - after) * stride] = last >= i - after - before;
            }
        }
}

/* The middle half of the marks along each axis. */
static vh_box middle_of(const int size[3], const uint8_t *mask, int *counts)
{
    vh_box middle;
    for (int axis = 0; axis < 3; axis++) {
        const int stride = stride_of(size, axis);
        int total = 0, sum = 0;
        memset(counts, 0, (size_t)size[axis] * sizeof *counts);
        for (int i = 0; i < length_of(size); i += stride)
            for (int j = i; j < i + stride; j++)
                counts[i / stride % size[axis]] += mask[j];
        for (int i = 0; i < size[axis]; i++)
            total += counts[i];
        middle.first[axis] = middle.end[axis] = 0;
        for (int i = 0; i < size[axis]; sum += counts[i++]) {
            middle.first[axis] = 7 * sum <= total ? i : middle.first[axis];
            middle.end[axis] = 7 * sum < 6 * total ? i + 1 : middle.end[axis];
        }
    }
    return middle;
}

/* The edge of the largest empty square across the axes a and b within the box, or with a == b the
 * longest empty line. */
static int largest_gap(const int size[3], const uint8_t *mask, vh_box box, int a, int b, int *edge)
{
    const int along_a = stride_of(size, a), along_b = stride_of(size, b);
    int largest = 0, at[3];
    for (at[2] = box.first[2]; at[2] < box.end[2]; at[2]++)
        for (at[1] = box.first[1]; at[1] < box.end[1]; at[1]++)
            for (at[0] = box.first[0]; at[0] < box.end[0]; at[0]++) {
                const int i = (at[2] * size[1] + at[1]) * size[0] + at[0];
                int least = at[a] > box.first[a] && at[b] > box.first[b] ? edge[i - along_a] : 0;
                if (least > 0 && a != b) {
                    least = edge[i - along_b] < least ? edge[i - along_b] : least;
                    least =
                        edge[i - along_a - along_b] < least ? edge[i - along_a - along_b] : least;
                }
                edge[i] = mask[i] ? 0 : least + 1;
                largest = edge[i] > largest ? edge[i] : largest;
            }
    return largest;
}

/* Adds all empty squares, or lines, of this edge that lie within the box. */
static void cover(const int size[3], const uint8_t *mask, int a, int b, int edge, uint8_t *work[2],
                  uint8_t *covered)
{
    const int edge_a = edge < size[a] ? edge : size[a];
    const int edge_b = a == b ? 1 : edge < size[b] ? edge : size[b];
    spread(size, a, 0, edge_a - 1, true, mask, work[0]);
    spread(size, b, 0, edge_b - 1, true, work[0], work[1]);
    for (int i = 0; i < length_of(size); i++)
        work[1][i] ^= 1;
    spread(size, a, edge_a - 1, 0, false, work[1], work[0]);
    spread(size, b, edge_b - 1, 0, false, work[0], work[1]);
    for (int i = 0; i < length_of(size); i++)
        covered[i] |= work[1][i];
}

/* Gives the piece of `covered` round `start` the number, and returns its size. */
static int flood(const int size[3], uint8_t *covered, int start, uint8_t number, int *queue)
{
    int count = 0;
    covered[queue[count++] = start] = number;
    for (int next = 0; next < count; next++)
        for (int axis = 0, rest = queue[next]; axis < 3; rest /= size[axis++]) {
            const int place = rest % size[axis], stride = stride_of(size, axis);
            if (place > 0 && covered[queue[next] - stride] == 1)
                covered[queue[count++] = queue[next] - stride] = number;
            if (place + 1 < size[axis] && covered[queue[next] + stride] == 1)
                covered[queue[count++] = queue[next] + stride] = number;
        }
    return count;
}

/* Keeps the pieces that hold most of one of the twelve edges. */
static int keep_along_edges(const int size[3], uint8_t *covered, uint8_t *mask, int *queue)
{
    int total = 0;
    memset(mask, 0, (size_t)length_of(size));
    for (int edge = 0; edge < 12; edge++) {
        const int axis = edge / 4, b = (axis + 1) % 3, c = (axis + 2) % 3;
        const int start = edge % 2 * (size[b] - 1) * stride_of(size, b) +
                          edge / 2 % 2 * (size[c] - 1) * stride_of(size, c);
        int run = 0, longest = 0, seed = start;
        for (int i = 0; i < size[axis]; i++) {
            run = covered[start + i * stride_of(size, axis)] == 1 ? run + 1 : 0;
            seed = run > longest ? start + i * stride_of(size, axis) : seed;
            longest = run > longest ? run : longest;
        }
        const int count =
            longest >= LEAST_EDGE * size[axis] ? flood(size, covered, seed, 2, queue) : 0;
        for (int i = 0; count >= LEAST_PART * length_of(size) && i < count; i++, total++)
            mask[queue[i]] = 1;
    }
    return total;
}

/* The mean over the points within `reach` along the axis. */
static void average(const int size[3], int axis, int reach, const uint8_t *in, uint8_t *out)
{
    const int stride = stride_of(size, axis), n = size[axis];
    for (int block = 0; block < length_of(size); block += stride * n)
        for (int start = block; start < block + stride; start++)
            for (int i = -reach, sum = 0, count = 0; i < n; i++) {
                if (i + reach < n)
                    sum += in[start + (i + reach) * stride], count++;
                if (i > reach)
                    sum -= in[start + (i - reach - 1) * stride], count--;
                if (i >= 0 && count > 0)
                    out[start + i * stride] = (uint8_t)(sum / count);
            }
}

/* The outside reaches into every pore and grain at the surface. What stays is the middle of a long
 * line of it, or has it all round. */
static void trim(const int size[3], const int gaps[3], uint8_t *mask, uint8_t *all,
                 uint8_t *work[2])
{
    const int length = length_of(size);
    for (int i = 0; i < length; i++)
        all[i] = (uint8_t)(mask[i] * UINT8_MAX);
    average(size, 0, gaps[0] / 4 + 1, all, work[0]);
    average(size, 1, gaps[1] / 4 + 1, work[0], work[1]);
    average(size, 2, gaps[2] / 4 + 1, work[1], work[0]);
    for (int i = 0; i < length; i++)
        mask[i] &= work[0][i] > 0.8 * UINT8_MAX;
    for (int axis = 0; axis < 3; axis++) {
        average(size, axis, gaps[axis] + 2, all, work[0]);
        for (int i = 0; size[axis] > 1 && i < length; i++)
            mask[i] |= all[i] && work[0][i] > 0.93 * UINT8_MAX;
    }
}

int vh_mark_outside(const int size[3], uint8_t *mask, vh_arena *arena)
{
    const int length = length_of(size);
    int *numbers = VH_NEW(arena, int, length);
    uint8_t *covered = VH_NEW(arena, uint8_t, length);
    uint8_t *work[2] = {VH_NEW(arena, uint8_t, length), VH_NEW(arena, uint8_t, length)};
    if (arena->failed)
        return 0;
    const vh_box middle = middle_of(size, mask, numbers);
    int gaps[3] = {0};
    for (int a = 0; a < 3; a++)
        for (int b = a; b < 3; b++) {
            if (size[a] == 1 || size[b] == 1)
                continue;
            /* A gap that spans the middle may be any larger. */
            const int gap = largest_gap(size, mask, middle, a, b, numbers);
            gaps[a] = a == b ? gap : gaps[a];
            if (gap < middle.end[a] - middle.first[a] && gap < middle.end[b] - middle.first[b])
                cover(size, mask, a, b, gap + gap / 2 + 2, work, covered);
        }
    if (keep_along_edges(size, covered, mask, numbers) == 0)
        return 0;
    trim(size, gaps, mask, covered, work);
    int count = 0;
    for (int i = 0; i < length; i++)
        count += mask[i];
    return count;
}

static int volume_of(vh_box box)
{
    return (box.end[0] - box.first[0]) * (box.end[1] - box.first[1]) * (box.end[2] - box.first[2]);
}

/* Among the boxes of these slices: the largest rectangle under the heights of free points in each
 * row. */
static void improve(const int size[3], const uint8_t *blocked, int z_first, int z_end, int *heights,
                    int *stack, vh_box *best)
{
    memset(heights, 0, (size_t)(size[0] + 1) * sizeof *heights);
    int most = volume_of(*best);
    for (int y = 0; y < size[1]; y++) {
        for (int x = 0; x < size[0]; x++)
            heights[x] = blocked[y * size[0] + x] ? 0 : heights[x] + 1;
        for (int x = 0, depth = 0; x <= size[0]; stack[depth++] = x++)
            while (depth > 0 && heights[stack[depth - 1]] >= heights[x]) {
                const int height = heights[stack[--depth]], left = depth ? stack[depth - 1] + 1 : 0;
                if (height * (x - left) * (z_end - z_first) <= most)
                    continue;
                *best = (vh_box){{left, y + 1 - height, z_first}, {x, y + 1, z_end}};
                most = volume_of(*best);
            }
    }
}

vh_box vh_largest_box(const int size[3], uint8_t *mask, int margin, vh_arena *arena)
{
    const int area = size[0] * size[1];
    uint8_t *work = VH_NEW(arena, uint8_t, length_of(size));
    int *heights = VH_NEW(arena, int, size[0] + 1), *stack = VH_NEW(arena, int, size[0] + 1);
    vh_box best = {{0}, {0}};
    for (int axis = 0; axis < 3 && !arena->failed; axis++) {
        spread(size, axis, margin, margin, false, mask, work);
        memcpy(mask, work, (size_t)length_of(size));
    }
    for (int first = 0; first < size[2] && !arena->failed; first++) {
        memset(work, 0, (size_t)area);
        for (int z = first, free_points = area;
             z < size[2] && free_points * (size[2] - first) > volume_of(best); z++) {
            free_points = 0;
            for (int i = 0; i < area; i++) {
                work[i] |= mask[z * area + i];
                free_points += !work[i];
            }
            if (free_points * (z + 1 - first) > volume_of(best))
                improve(size, work, first, z + 1, heights, stack, &best);
        }
    }
    return best;
}
