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

/* The rotations take as many reals as a register holds. */
#if defined(VH_SINGLE) && defined(__AVX2__)
#define WIDTH 8
#define EVEN(a, b, i)                                                                              \
    {                                                                                              \
        (a)[i], (a)[(i) + 2], (a)[(i) + 4], (a)[(i) + 6], (b)[i], (b)[(i) + 2], (b)[(i) + 4],      \
            (b)[(i) + 6]                                                                           \
    }
#define REVERSED(a)                                                                                \
    {                                                                                              \
        (a)[7], (a)[6], (a)[5], (a)[4], (a)[3], (a)[2], (a)[1], (a)[0]                             \
    }
#define WOVEN(a, b, i)                                                                             \
    {                                                                                              \
        (a)[i], (b)[i], (a)[(i) + 1], (b)[(i) + 1], (a)[(i) + 2], (b)[(i) + 2], (a)[(i) + 3],      \
            (b)[(i) + 3]                                                                           \
    }
#else
#define WIDTH 4
#define EVEN(a, b, i)                                                                              \
    {                                                                                              \
        (a)[i], (a)[(i) + 2], (b)[i], (b)[(i) + 2]                                                 \
    }
#define REVERSED(a)                                                                                \
    {                                                                                              \
        (a)[3], (a)[2], (a)[1], (a)[0]                                                             \
    }
#define WOVEN(a, b, i)                                                                             \
    {                                                                                              \
        (a)[i], (b)[i], (a)[(i) + 1], (b)[(i) + 1]                                                 \
    }
#endif
typedef real pack
    __attribute__((vector_size(WIDTH * sizeof(real)), aligned(sizeof(real)), may_alias));
#define PACK(pointer) (*(pack *)(pointer))

/* In reals. The spare room holds F[-0] at the end, and keeps lines out of each other's cache
 * sets. */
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
    for (; k + WIDTH <= points; k += WIDTH) {
        const pack a = PACK(f + 2 * k), b = PACK(f + 2 * k + WIDTH);
        const pack p = PACK(f + 2 * (n - k - WIDTH + 1)), q = PACK(f + 2 * (n - k + 1) - WIDTH);
        const pack re = EVEN(a, b, 0), im = EVEN(a, b, 1), far_re = EVEN(p, q, 0),
                   far_im = EVEN(p, q, 1);
        const pack mirror_re = REVERSED(far_re), mirror_im = REVERSED(far_im);
        const pack cosine = PACK(c + k), sine = PACK(s + k);
        PACK(first + k) = cosine * (re + mirror_re) - sine * (im - mirror_im);
        PACK(second + k) = cosine * (im + mirror_im) + sine * (re - mirror_re);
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
    const int64_t bulk_end = n > WIDTH ? n : 1;
    for (int64_t next = 1; next < bulk_end; next += WIDTH) {
        const int64_t k = next + WIDTH <= n ? next : n - WIDTH;
        const pack a = PACK(first + k), b = PACK(second + k);
        const pack p = PACK(first + n - k - WIDTH + 1), q = PACK(second + n - k - WIDTH + 1);
        const pack mirror_a = REVERSED(p), mirror_b = REVERSED(q);
        const pack re = PACK(c + k) * a - PACK(s + k) * b +
                        (PACK(mirror_c + k) * mirror_a + PACK(mirror_s + k) * mirror_b);
        const pack im = PACK(c + k) * b + PACK(s + k) * a +
                        (PACK(mirror_c + k) * mirror_b - PACK(mirror_s + k) * mirror_a);
        PACK(f + 2 * k) = (pack)WOVEN(re, im, 0);
        PACK(f + 2 * k + WIDTH) = (pack)WOVEN(re, im, WIDTH / 2);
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
