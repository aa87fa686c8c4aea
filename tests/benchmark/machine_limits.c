/* usage: machine_limits N
 *
 * Prints as JSON the memory bandwidth, and the time of FFTW's own measured plans for an N^3
 * single-precision transform and its inverse. Each is a median, on all threads. */
#include <fftw3.h>
#include <gsl/gsl_statistics_double.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    REPEATS = 7
};

static void fill(float *values, size_t count)
{
#pragma omp parallel for
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(i % 17);
}

/* a += 3 b: two reads and a write, like the vector updates of an iteration. */
static double bytes_a_second(float *a, const float *b, size_t count)
{
    double seconds[REPEATS];
    for (int turn = 0; turn < REPEATS; turn++) {
        const double start = omp_get_wtime();
#pragma omp parallel for simd
        for (size_t i = 0; i < count; i++)
            a[i] += 3 * b[i];
        seconds[turn] = omp_get_wtime() - start;
    }
    return 3.0 * sizeof *a * (double)count / gsl_stats_median(seconds, 1, REPEATS);
}

static double transform_pair_seconds(int n, float *values, fftwf_complex *waves)
{
    fftwf_plan_with_nthreads(omp_get_max_threads());
    fftwf_plan forward = fftwf_plan_dft_r2c_3d(n, n, n, values, waves, FFTW_MEASURE);
    fftwf_plan inverse = fftwf_plan_dft_c2r_3d(n, n, n, waves, values, FFTW_MEASURE);
    double seconds[REPEATS];
    for (int turn = 0; turn < REPEATS; turn++) {
        fill(values, (size_t)n * n * n);
        const double start = omp_get_wtime();
        fftwf_execute(forward);
        fftwf_execute(inverse);
        seconds[turn] = omp_get_wtime() - start;
    }
    fftwf_destroy_plan(forward);
    fftwf_destroy_plan(inverse);
    return gsl_stats_median(seconds, 1, REPEATS);
}

int main(int argc, char **argv)
{
    const long n = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
    if (n < 2 || n > 2048) {
        fputs("usage: machine_limits N, from 2 to 2048\n", stderr);
        return 2;
    }
    /* Four grids each keep the arrays well out of the cache. */
    const size_t count = 4 * (size_t)n * n * n;
    float *a = fftwf_alloc_real(count), *b = fftwf_alloc_real(count);
    const int ready = a && b && fftwf_init_threads();
    if (ready) {
        fill(a, count);
        fill(b, count);
        const double bandwidth = bytes_a_second(a, b, count);
        printf("{\"bytes_a_second\": %g, \"transform_pair_seconds\": %g}\n", bandwidth,
               transform_pair_seconds((int)n, a, (fftwf_complex *)b));
    } else {
        fputs("machine_limits: out of memory; give a smaller N\n", stderr);
    }
    fftwf_free(a);
    fftwf_free(b);
    fftwf_cleanup_threads();
    return !ready;
}
