/* The distributed transpose, through FFTW's MPI library.
 *
 * Byte k of a chunk ends as byte k of another. So the matrix goes through in strips, each the same
 * few bytes of every chunk: the whole is in place, while FFTW works out of place on buffers that
 * stay in cache, and no message comes near the limit of an int. */
#include "libcore/parallel/mpi/transpose.h"

#include <fftw3-mpi.h>
#include <stdlib.h>
#include <string.h>

enum {
    MESSAGE_BYTES = 256 << 10, /* from one rank to another: long enough to hide the latency */
    NARROW_BYTES = 1024
};

/* The plans and buffers for one shape. A solve transposes the same shape again and again. */
struct vh_transposer {
    int64_t rows;
    size_t width; /* of a strip, in bytes */
    char *packed, *moved;
    fftwf_plan plans[2]; /* there and back */
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Strips of about equal width, and enough of them that the buffers are small beside the matrix. */
static size_t strip_width(const vh_mpi_comm *comm, int64_t share, size_t chunk_bytes)
{
    size_t widest = least(MESSAGE_BYTES, comm->piece_bytes) / (size_t)share;
    widest = least(widest, NARROW_BYTES + chunk_bytes / 16) / sizeof(float);
    widest += widest == 0;
    const size_t floats = chunk_bytes / sizeof(float), strips = (floats + widest - 1) / widest;
    return (floats + strips - 1) / strips * sizeof(float);
}

void vh_mpi_comm_release(vh_mpi_comm *comm)
{
    struct vh_transposer *transposer = comm->transposer;
    if (!transposer)
        return;
    fftwf_destroy_plan(transposer->plans[0]);
    fftwf_destroy_plan(transposer->plans[1]);
    free(transposer->packed);
    free(transposer->moved);
    free(transposer);
    comm->transposer = NULL;
}

static bool prepare(vh_mpi_comm *comm, int64_t rows, int64_t share, size_t width)
{
    if (comm->transposer && comm->transposer->rows == rows && comm->transposer->width == width)
        return true;
    vh_mpi_comm_release(comm);
    const ptrdiff_t size = comm->base.size, floats = (ptrdiff_t)(width / sizeof(float));
    struct vh_transposer *made = comm->transposer = calloc(1, sizeof *made);
    if (made)
        *made = (struct vh_transposer){rows,
                                       width,
                                       calloc((size_t)(share * size), width),
                                       calloc((size_t)(share * size), width),
                                       {NULL, NULL}};
    bool ready = vh_comm_all(&comm->base, made && made->packed && made->moved) && made;
    if (ready) {
        /* With these flags both buffers are in the order of the other rank, as MPI wants them. */
        const unsigned flags =
            FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT;
        float *in = (float *)made->packed, *out = (float *)made->moved;
        made->plans[0] = fftwf_mpi_plan_many_transpose(rows, size, floats, share, 1, in, out,
                                                       comm->handle, flags);
        made->plans[1] = fftwf_mpi_plan_many_transpose(size, rows, floats, 1, share, in, out,
                                                       comm->handle, flags);
        ready = vh_comm_all(&comm->base, made->plans[0] && made->plans[1]);
    }
    if (!ready)
        vh_mpi_comm_release(comm);
    return ready;
}

/* One strip of a local matrix of chunks. A buffer holds it column by column. */
typedef struct {
    char *start;
    size_t bytes, chunk_bytes, width;
} strip;

static void copy_strip(strip part, int64_t rows, int64_t columns, char *buffer, bool into_buffer)
{
#pragma omp parallel for if ((size_t)(rows * columns) * part.bytes > MESSAGE_BYTES)
    for (int64_t i = 0; i < rows * columns; i++) {
        char *in_matrix = part.start + (size_t)i * part.chunk_bytes;
        char *in_buffer = buffer + (size_t)(i % columns * rows + i / columns) * part.width;
        memcpy(into_buffer ? in_buffer : in_matrix, into_buffer ? in_matrix : in_buffer,
               part.bytes);
    }
}

bool vh_mpi_transpose(const vh_comm *base, void *data, int64_t rows, size_t chunk_bytes, bool back)
{
    if (base->size == 1 || rows == 0 || chunk_bytes == 0)
        return true;
    vh_mpi_comm *comm = (vh_mpi_comm *)base; /* only its cache changes */
    const int64_t share = vh_slab_of(rows, 0, base->size).count;
    const size_t width = strip_width(comm, share, chunk_bytes);
    if (!prepare(comm, rows, share, width))
        return false;
    /* The rows and columns held here, before and after the way there. */
    const int64_t held[2][2] = {{vh_slab_of(rows, base->rank, base->size).count, base->size},
                                {rows, 1}};
    for (size_t done = 0; done < chunk_bytes; done += width) {
        const strip part = {(char *)data + done, least(width, chunk_bytes - done), chunk_bytes,
                            width};
        copy_strip(part, held[back][0], held[back][1], comm->transposer->packed, true);
        fftwf_execute(comm->transposer->plans[back]);
        copy_strip(part, held[!back][0], held[!back][1], comm->transposer->moved, false);
    }
    return true;
}
