#include "libcore/engine/fft/lines.h"
#include "libcore/parallel/layout.h"

#include <math.h>
#include <string.h>

enum {
    PAIRS = VH_LINE_BATCH / 2
};

/* Four reals, or two complex numbers. Compilers turn lists of their elements into shuffles. */
typedef real quad __attribute__((vector_size(4 * sizeof(real)), aligned(sizeof(real)), may_alias));
#define QUAD(pointer) (*(quad *)(pointer))

/* In reals. The spare room holds F[-0] at the end, and keeps lines out of each other's cache sets.
 */
static int64_t line_pitch(const vh_lines *lines)
{
    return vh_round_up(2 * lines->dft.length, 32) + 16;
}

int64_t vh_lines_scratch(const vh_lines *lines)
{
    return (PAIRS + 3) * line_pitch(lines) + vh_dft_scratch(&lines->dft);
}

static void describe_mode(vh_lines *lines, int64_t k, vh_bc bc, bool on_corners)
{
    const double n = (double)lines->dft.length, angle = 2 * M_PI * (double)k / n;
    const bool is_end = k == 0 || (on_corners && k == lines->points - 1);
    double phase = 0, size = 0.5;
    int64_t place = k;
    lines->angle[k] = angle;
    if (bc == VH_PERIODIC) {
        phase = M_PI / 4;
        size = M_SQRT1_2;
        lines->weight[k] = 1 / n;
    } else if (on_corners) { /* padded with zeros to a whole period */
        phase = bc == VH_PLATES ? M_PI / 2 : 0;
        lines->weight[k] = !is_end ? 4 / n : bc == VH_PLATES ? 0 : 2 / n;
    } else { /* Makhoul's order: even points ascending, then odd points descending */
        phase = -angle / 4;
        place = k % 2 ? lines->points - 1 - k / 2 : k / 2;
        /* With the odd points negated, the cosines are the sines in reverse order. */
        lines->angle[k] = bc == VH_PLATES ? M_PI - angle / 2 : angle / 2;
        lines->weight[k] = is_end ? 1 / n : 2 / n;
    }
    lines->source[place] = k;
    const int64_t opposite = (lines->dft.length - k) % lines->dft.length;
    lines->twiddles[0][0][k] = lines->twiddles[1][0][opposite] = (real)(size * cos(phase));
    lines->twiddles[0][1][k] = lines->twiddles[1][1][opposite] = (real)(size * sin(phase));
}

bool vh_lines_create(vh_lines *lines, vh_arena *arena, int64_t points, vh_bc bc, bool on_corners)
{
    on_corners = on_corners && bc != VH_PERIODIC;
    const int64_t length = on_corners ? 2 * (points - 1) : points;
    *lines = (vh_lines){.points = points,

                        .negated_from = bc == VH_PLATES && !on_corners ? (points + 1) / 2 : length,
                        .source = VH_NEW(arena, int64_t, points),
                        .angle = VH_NEW(arena, double, points),
                        .weight = VH_NEW(arena, double, points)};
    for (int i = 0; i < 4; i++)
        lines->twiddles[i / 2][i % 2] = VH_NEW(arena, real, length);
    if (!vh_dft_create(&lines->dft, arena, length))
        return false;
    for (int64_t k = 0; k < points; k++)
        describe_mode(lines, k, bc, on_corners);
    return true;
}

void vh_lines_destroy(vh_lines *lines)
{
    vh_dft_destroy(&lines->dft);
}

static void negate(const vh_lines *lines, real *line)
{
    for (int64_t i = 2 * lines->negated_from, end = 2 * lines->dft.length; i < end; i++)
        line[i] = -line[i];
}

static void gather(const vh_lines *lines, const real *matrix, int64_t stride, int64_t width,
                   real *batch)
{
    const int64_t pitch = line_pitch(lines), points = lines->points, *source = lines->source;
    int64_t j = 0;
    for (; width == VH_LINE_BATCH && j + 2 <= points; j += 2) {
        const real *first = matrix + source[j] * stride, *second = matrix + source[j + 1] * stride;
        real *to = batch + 2 * j;
        for (int i = 0; i < VH_LINE_BATCH; i += 4, to += 2 * pitch) {
            const quad a = QUAD(first + i), b = QUAD(second + i);
            QUAD(to) = (quad){a[0], a[1], b[0], b[1]};
            QUAD(to + pitch) = (quad){a[2], a[3], b[2], b[3]};
        }
    }
    for (; j < points; j++)
        for (int64_t i = 0; i < width + width % 2; i++)
            batch[i / 2 * pitch + 2 * j + i % 2] = i < width ? matrix[source[j] * stride + i] : 0;
}

static void scatter(const vh_lines *lines, const real *batch, int64_t width, real *matrix,
                    int64_t stride)
{
    const int64_t pitch = line_pitch(lines), points = lines->points, *source = lines->source;
    int64_t j = 0;
    for (; width == VH_LINE_BATCH && j + 2 <= points; j += 2) {
        real *first = matrix + source[j] * stride, *second = matrix + source[j + 1] * stride;
        const real *from = batch + 2 * j;
        for (int i = 0; i < VH_LINE_BATCH; i += 4, from += 2 * pitch) {
            const quad a = QUAD(from), b = QUAD(from + pitch);
            QUAD(first + i) = (quad){a[0], a[1], b[0], b[1]};
            QUAD(second + i) = (quad){a[2], a[3], b[2], b[3]};
        }
    }
    for (; j < points; j++)
        for (int64_t i = 0; i < width; i++)
            matrix[source[j] * stride + i] = batch[i / 2 * pitch + 2 * j + i % 2];
}

/* Parts the transform of a complex line into the modes of its two real ones. */
static void rotate_out(const vh_lines *lines, real *f, real *first, real *second)
{
    const int64_t n = lines->dft.length, points = lines->points;
    const real *c = lines->twiddles[0][0], *s = lines->twiddles[0][1];
    memcpy(f + 2 * n, f, 2 * sizeof *f);
    int64_t k = 0;
    for (; k + 4 <= points; k += 4) {
        const quad a = QUAD(f + 2 * k), b = QUAD(f + 2 * k + 4);
        const quad p = QUAD(f + 2 * (n - k) - 2), q = QUAD(f + 2 * (n - k) - 6);
        const quad re = {a[0], a[2], b[0], b[2]}, im = {a[1], a[3], b[1], b[3]};
        const quad mirror_re = {p[2], p[0], q[2], q[0]}, mirror_im = {p[3], p[1], q[3], q[1]};
        const quad cosine = QUAD(c + k), sine = QUAD(s + k);
        QUAD(first + k) = cosine * (re + mirror_re) - sine * (im - mirror_im);
        QUAD(second + k) = cosine * (im + mirror_im) + sine * (re - mirror_re);
    }
    for (; k < points; k++) {
        const real *here = f + 2 * k, *mirror = f + 2 * (n - k);
        first[k] = c[k] * (here[0] + mirror[0]) - s[k] * (here[1] - mirror[1]);
        second[k] = c[k] * (here[1] + mirror[1]) + s[k] * (here[0] - mirror[0]);
    }
}

/* The transpose of that. `first` and `second` have as many modes as the FFT has places. */
static void rotate_in(const vh_lines *lines, const real *first, const real *second, real *f)
{
    const int64_t n = lines->dft.length;
    const real *c = lines->twiddles[0][0], *s = lines->twiddles[0][1];
    const real *mirror_c = lines->twiddles[1][0], *mirror_s = lines->twiddles[1][1];
    const int64_t bulk_end = n - (n - 1) % 4;
    for (int64_t k = 1; k < bulk_end; k += 4) {
        const quad a = QUAD(first + k), b = QUAD(second + k);
        const quad p = QUAD(first + n - k - 3), q = QUAD(second + n - k - 3);
        const quad mirror_a = {p[3], p[2], p[1], p[0]}, mirror_b = {q[3], q[2], q[1], q[0]};
        const quad re = QUAD(c + k) * a - QUAD(s + k) * b +
                        (QUAD(mirror_c + k) * mirror_a + QUAD(mirror_s + k) * mirror_b);
        const quad im = QUAD(c + k) * b + QUAD(s + k) * a +
                        (QUAD(mirror_c + k) * mirror_b - QUAD(mirror_s + k) * mirror_a);
        QUAD(f + 2 * k) = (quad){re[0], im[0], re[1], im[1]};
        QUAD(f + 2 * k + 4) = (quad){re[2], im[2], re[3], im[3]};
        /* The next pair of lines is still in main memory. */
        __builtin_prefetch(first + 2 * (n + k));
    }
    f[0] = 2 * c[0] * first[0];
    f[1] = 2 * c[0] * second[0];
    for (int64_t k = bulk_end; k < n; k++) {
        f[2 * k] = c[k] * first[k] - s[k] * second[k] +
                   (mirror_c[k] * first[n - k] + mirror_s[k] * second[n - k]);
        f[2 * k + 1] = c[k] * second[k] + s[k] * first[k] +
                       (mirror_c[k] * second[n - k] - mirror_s[k] * first[n - k]);
    }
}

/* Zeroes a line of `parts` reals a place from its last point to the FFT's length. */
static void pad(const vh_lines *lines, int64_t parts, real *line)
{
    if (lines->dft.length > lines->points)
        memset(line + parts * lines->points, 0,
               (size_t)(parts * (lines->dft.length - lines->points)) * sizeof(real));
}

static const real *padded(const vh_lines *lines, const real *modes, real *spare)
{
    if (lines->dft.length == lines->points)
        return modes;
    pad(lines, 1, spare);
    return memcpy(spare, modes, (size_t)lines->points * sizeof(real));
}

void vh_lines_analyse(const vh_lines *lines, const real *matrix, int64_t stride, int64_t count,
                      real *modes, real *scratch)
{
    const int64_t pitch = line_pitch(lines), n = lines->points;
    real *f = scratch + PAIRS * pitch, *spare = f + pitch;
    for (int64_t first = 0; first < count; first += VH_LINE_BATCH) {
        const int64_t width = count - first < VH_LINE_BATCH ? count - first : VH_LINE_BATCH;
        gather(lines, matrix + first, stride, width, scratch);
        for (int64_t i = 0; i < width; i += 2) {
            real *line = scratch + i / 2 * pitch, *out = modes + (first + i) * n;
            pad(lines, 2, line);
            negate(lines, line);
            vh_dft_run(&lines->dft, line, f, spare + 2 * pitch);
            rotate_out(lines, f, out, i + 1 < width ? out + n : spare);
        }
    }
}

void vh_lines_synthesise(const vh_lines *lines, const real *modes, int64_t count, real *matrix,
                         int64_t stride, real *scratch)
{
    const int64_t pitch = line_pitch(lines), n = lines->points;
    real *f = scratch + PAIRS * pitch, *spare = f + pitch;
    for (int64_t first = 0; first < count; first += VH_LINE_BATCH) {
        const int64_t width = count - first < VH_LINE_BATCH ? count - first : VH_LINE_BATCH;
        for (int64_t i = 0; i < width; i += 2) {
            const real *in = modes + (first + i) * n;
            real *line = scratch + i / 2 * pitch;
            rotate_in(lines, padded(lines, in, spare),
                      padded(lines, i + 1 < width ? in + n : in, spare + pitch), f);
            vh_dft_run(&lines->dft, f, line, spare + 2 * pitch);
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
    const int64_t for_x = vh_lines_scratch(&axes[0]), for_y = vh_lines_scratch(&axes[1]);
    return turned_size(axes) + (for_x > for_y ? for_x : for_y);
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
