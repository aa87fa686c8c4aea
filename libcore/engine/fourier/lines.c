#include "libcore/engine/fourier/lines.h"
#include "libcore/layers.h"

#include <fftw3.h>

#include <math.h>
#include <string.h>

enum {
    PAIRS = VH_LINE_BATCH / 2
};

/* A complex number as one unit, so that compilers vectorise loops that reverse a row of them. */
#ifdef VH_SINGLE
typedef double __attribute__((may_alias)) pair;
#else
typedef struct __attribute__((may_alias)) {
    double parts[2];
} pair;
#endif

/* In reals. The spare room holds F[-0] at the end, and keeps lines out of each other's cache sets.
 */
static int64_t line_pitch(const vh_lines *lines)
{
    return vh_round_up(2 * lines->fft_length, 32) + 16;
}

int64_t vh_lines_scratch(const vh_lines *lines)
{
    return (PAIRS + 3) * line_pitch(lines);
}

static void describe_mode(vh_lines *lines, int64_t k, vh_edge edge, bool on_corners)
{
    const double n = (double)lines->fft_length, turn = 2 * M_PI * (double)k / n;
    const bool is_end = k == 0 || (on_corners && k == lines->points - 1);
    double phase = 0, size = 0.5;
    lines->place[k] = k;
    lines->angle[k] = turn;
    if (edge == VH_PERIODIC) {
        phase = M_PI / 4;
        size = M_SQRT1_2;
        lines->weight[k] = 1 / n;
    } else if (on_corners) { /* padded with zeros to a whole period */
        phase = edge == VH_PLATES ? M_PI / 2 : 0;
        lines->weight[k] = !is_end ? 4 / n : edge == VH_PLATES ? 0 : 2 / n;
    } else { /* Makhoul's order: even points ascending, then odd points descending */
        phase = -turn / 4;
        lines->place[k] = k % 2 ? lines->points - 1 - k / 2 : k / 2;
        /* With the odd points negated, the cosines are the sines in reverse order. */
        lines->angle[k] = edge == VH_PLATES ? M_PI - turn / 2 : turn / 2;
        lines->weight[k] = is_end ? 1 / n : 2 / n;
    }
    lines->cosine[k] = (real)(size * cos(phase));
    lines->sine[k] = (real)(size * sin(phase));
}

bool vh_lines_create(vh_lines *lines, vh_arena *arena, int64_t points, vh_edge edge,
                     bool on_corners)
{
    on_corners = on_corners && edge != VH_PERIODIC;
    const int64_t length = on_corners ? 2 * (points - 1) : points;
    *lines =
        (vh_lines){.points = points,
                   .fft_length = length,
                   .negated_from = edge == VH_PLATES && !on_corners ? (points + 1) / 2 : length,
                   .place = VH_NEW(arena, int64_t, points),
                   .cosine = VH_NEW(arena, real, points),
                   .sine = VH_NEW(arena, real, points),
                   .angle = VH_NEW(arena, double, points),
                   .weight = VH_NEW(arena, double, points)};
    real *model = VH_NEW(arena, real, 2 * line_pitch(lines));
    if (arena->failed)
        return false;
    for (int64_t k = 0; k < points; k++)
        describe_mode(lines, k, edge, on_corners);
#pragma omp critical(voxhom_fftw_planner)
    lines->plan = VH_FFTW(plan_dft_1d)((int)length, (VH_FFTW(complex) *)model,
                                       (VH_FFTW(complex) *)(model + line_pitch(lines)),
                                       FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    return lines->plan != NULL;
}

void vh_lines_destroy(vh_lines *lines)
{
#pragma omp critical(voxhom_fftw_planner)
    if (lines->plan)
        VH_FFTW(destroy_plan)(lines->plan);
    lines->plan = NULL;
}

static void transform(const vh_lines *lines, real *in, real *out)
{
    VH_FFTW(execute_dft)(lines->plan, (VH_FFTW(complex) *)in, (VH_FFTW(complex) *)out);
}

static void negate(const vh_lines *lines, real *line)
{
    for (int64_t i = 2 * lines->negated_from, end = 2 * lines->fft_length; i < end; i++)
        line[i] = -line[i];
}

static void gather(const vh_lines *lines, const real *matrix, int64_t stride, int64_t width,
                   real *batch)
{
    const int64_t pitch = line_pitch(lines), points = lines->points, *place = lines->place;
    for (int64_t j = 0; j < points; j++, matrix += stride) {
        real *to = batch + 2 * place[j];
        if (width == VH_LINE_BATCH) {
            for (int64_t line = 0; line < PAIRS; line++)
                memcpy(to + line * pitch, matrix + 2 * line, sizeof(pair));
        } else {
            for (int64_t i = 0; i < width + width % 2; i++)
                to[i / 2 * pitch + i % 2] = i < width ? matrix[i] : 0;
        }
    }
}

static void scatter(const vh_lines *lines, const real *batch, int64_t width, real *matrix,
                    int64_t stride)
{
    const int64_t pitch = line_pitch(lines), points = lines->points, *place = lines->place;
    for (int64_t j = 0; j < points; j++, matrix += stride) {
        const real *from = batch + 2 * place[j];
        if (width == VH_LINE_BATCH) {
            for (int64_t line = 0; line < PAIRS; line++)
                memcpy(matrix + 2 * line, from + line * pitch, sizeof(pair));
        } else {
            for (int64_t i = 0; i < width; i++)
                matrix[i] = from[i / 2 * pitch + i % 2];
        }
    }
}

/* mirror[k] = line[-k], round a circle of n. */
static void reflect(const real *line, int64_t n, real *mirror)
{
    const pair *restrict from = (const pair *)line;
    pair *restrict to = (pair *)mirror;
    to[0] = from[0];
    for (int64_t k = 1; k < n; k++)
        to[k] = from[n - k];
}

static void rotate_out(const vh_lines *lines, const real *restrict f, const real *restrict mirror,
                       real *restrict first, real *restrict second)
{
    const real *restrict c = lines->cosine, *restrict s = lines->sine;
    for (int64_t k = 0, points = lines->points; k < points; k++) {
        first[k] = c[k] * (f[2 * k] + mirror[2 * k]) - s[k] * (f[2 * k + 1] - mirror[2 * k + 1]);
        second[k] = c[k] * (f[2 * k + 1] + mirror[2 * k + 1]) + s[k] * (f[2 * k] - mirror[2 * k]);
    }
}

static void rotate_in(const vh_lines *lines, const real *restrict first,
                      const real *restrict second, real *restrict f, real *restrict mirror)
{
    const real *restrict c = lines->cosine, *restrict s = lines->sine;
    for (int64_t k = 0, points = lines->points; k < points; k++) {
        f[2 * k] = c[k] * first[k] - s[k] * second[k];
        f[2 * k + 1] = c[k] * second[k] + s[k] * first[k];
        mirror[2 * k] = c[k] * first[k] + s[k] * second[k];
        mirror[2 * k + 1] = c[k] * second[k] - s[k] * first[k];
    }
}

static void pad(const vh_lines *lines, real *line)
{
    if (lines->fft_length > lines->points)
        memset(line + 2 * lines->points, 0,
               (size_t)(lines->fft_length - lines->points) * sizeof(pair));
}

void vh_lines_analyse(const vh_lines *lines, const real *matrix, int64_t stride, int64_t count,
                      real *modes, real *scratch)
{
    const int64_t pitch = line_pitch(lines), n = lines->points;
    real *f = scratch + PAIRS * pitch, *mirror = f + pitch, *spare = mirror + pitch;
    for (int64_t first = 0; first < count; first += VH_LINE_BATCH) {
        const int64_t width = count - first < VH_LINE_BATCH ? count - first : VH_LINE_BATCH;
        gather(lines, matrix + first, stride, width, scratch);
        for (int64_t i = 0; i < width; i += 2) {
            real *line = scratch + i / 2 * pitch, *out = modes + (first + i) * n;
            pad(lines, line);
            negate(lines, line);
            transform(lines, line, f);
            reflect(f, lines->fft_length, mirror);
            rotate_out(lines, f, mirror, out, i + 1 < width ? out + n : spare);
        }
    }
}

void vh_lines_synthesise(const vh_lines *lines, const real *modes, int64_t count, real *matrix,
                         int64_t stride, real *scratch)
{
    const int64_t pitch = line_pitch(lines), n = lines->points;
    real *f = scratch + PAIRS * pitch, *mirror = f + pitch, *spare = mirror + pitch;
    for (int64_t first = 0; first < count; first += VH_LINE_BATCH) {
        const int64_t width = count - first < VH_LINE_BATCH ? count - first : VH_LINE_BATCH;
        for (int64_t i = 0; i < width; i += 2) {
            const real *in = modes + (first + i) * n;
            real *line = scratch + i / 2 * pitch;
            rotate_in(lines, in, i + 1 < width ? in + n : in, f, mirror);
            pad(lines, f);
            pad(lines, mirror);
            reflect(mirror, lines->fft_length, spare);
#pragma omp simd
            for (int64_t k = 0; k < 2 * lines->fft_length; k++)
                f[k] += spare[k];
            transform(lines, f, line);
            negate(lines, line);
        }
        scatter(lines, scratch, width, matrix + first, stride);
    }
}

static int64_t turned_size(const vh_lines axes[2])
{
    return vh_round_up(axes[0].points * axes[1].points, 16);
}

int64_t vh_plane_scratch(const vh_lines axes[2])
{
    return turned_size(axes) + vh_lines_scratch(&axes[axes[1].fft_length > axes[0].fft_length]);
}

void vh_plane_analyse(const vh_lines axes[2], const real *plane, real *modes, real *scratch)
{
    const int64_t nx = axes[0].points, ny = axes[1].points;
    vh_lines_analyse(&axes[1], plane, nx, nx, scratch, scratch + turned_size(axes));
    vh_lines_analyse(&axes[0], scratch, ny, ny, modes, scratch + turned_size(axes));
}

void vh_plane_synthesise(const vh_lines axes[2], const real *modes, real *plane, real *scratch)
{
    const int64_t nx = axes[0].points, ny = axes[1].points;
    vh_lines_synthesise(&axes[0], modes, ny, scratch, ny, scratch + turned_size(axes));
    vh_lines_synthesise(&axes[1], scratch, nx, plane, nx, scratch + turned_size(axes));
}
