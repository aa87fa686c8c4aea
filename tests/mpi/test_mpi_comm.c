/* The MPI implementation of vh_comm, on the first 1, 2, ... ranks. Pieces of 24 bytes stand for
 * those of a gigabyte, so that every message is split as one above 2^31 bytes would be. */
#include "apps/solve/ranks.h"
#include "libcore/base/status.h"
#include "libcore/parallel/mpi/mpi_comm.h"

#include <setjmp.h>
#include <stdlib.h>

#include <cmocka.h>

enum {
    MOST_RANKS = 8,
    LENGTH = 100
};

static void sums_reach_every_rank(void **state)
{
    const vh_comm *comm = *state;
    double values[LENGTH];
    for (int i = 0; i < LENGTH; i++)
        values[i] = i * (comm->rank + 1);
    comm->sum(comm, values, LENGTH);
    for (int i = 0; i < LENGTH; i++)
        assert_int_equal(values[i], i * comm->size * (comm->size + 1) / 2);
}

/* Rank r sends 13 r bytes: rank 0 nothing. */
static void shifts_carry_unequal_messages(void **state)
{
    const vh_comm *comm = *state;
    for (int step = -1; step <= 1; step += 2) {
        const int from = (comm->rank - step + comm->size) % comm->size;
        uint8_t out[LENGTH], in[LENGTH] = {0};
        for (int i = 0; i < LENGTH; i++)
            out[i] = (uint8_t)(i + comm->rank);
        comm->shift(comm, step, out, 13 * (size_t)comm->rank, in, 13 * (size_t)from);
        for (int i = 0; i < LENGTH; i++)
            assert_int_equal(in[i], i < 13 * from ? i + from : 0);
    }
}

static void gathers_join_unequal_pieces(void **state)
{
    const vh_comm *comm = *state;
    uint8_t all[MOST_RANKS * LENGTH] = {0};
    size_t bytes[MOST_RANKS], total = 0;
    for (int rank = 0; rank < comm->size; total += bytes[rank++]) {
        bytes[rank] = rank == 1 ? 0 : 50 + (size_t)rank;
        for (size_t i = total; rank == comm->rank && i < total + bytes[rank]; i++)
            all[i] = (uint8_t)(i + 1);
    }
    comm->gather(comm, all, bytes);
    for (size_t i = 0; i < sizeof all; i++)
        assert_int_equal(all[i], i < total ? (uint8_t)(i + 1) : 0);
}

/* As floats these are signalling NaNs, whose bits must survive too. */
static uint32_t word_at(int64_t row, int64_t column, int64_t word)
{
    return 0x7F800001U + (uint32_t)((row * MOST_RANKS + column) * 1024 + word);
}

static void check_transpose(const vh_comm *comm, int64_t rows, int64_t words)
{
    const vh_slab mine = vh_slab_of(rows, comm->rank, comm->size);
    const int64_t room = vh_slab_of(rows, 0, comm->size).count * comm->size * words;
    const int64_t held = mine.count * comm->size * words;
    uint32_t *data = test_calloc((size_t)room, sizeof *data);
    for (int64_t i = 0; i < held; i++)
        data[i] = word_at(mine.first + i / words / comm->size, i / words % comm->size, i % words);
    assert_true(comm->transpose(comm, data, rows, 4 * (size_t)words, false));
    for (int64_t i = 0; i < rows * words; i++)
        assert_int_equal(data[i], word_at(i / words, comm->rank, i % words));
    assert_true(comm->transpose(comm, data, rows, 4 * (size_t)words, true));
    for (int64_t i = 0; i < held; i++)
        assert_int_equal(data[i], word_at(mine.first + i / words / comm->size,
                                          i / words % comm->size, i % words));
    test_free(data);
}

static void transposes_go_there_and_back(void **state)
{
    const bool lowered = ((const vh_mpi_comm *)*state)->piece_bytes < VH_MPI_PIECE_BYTES;
    check_transpose(*state, 1, 1);
    check_transpose(*state, 7, lowered ? 13 : 1001);
    check_transpose(*state, 30, 5);
}

static void all_hear_of_the_first_failure(void **state)
{
    const vh_comm *comm = *state;
    voxhom_error error = {""}, expected;
    assert_int_equal(vh_agree(comm, VOXHOM_OK, &error), VOXHOM_OK);
    const int first = comm->size / 2;
    const voxhom_status own = comm->rank == first ? VOXHOM_IO_FAILED : VOXHOM_NO_MEMORY;
    vh_describe(&error, "5 \xC2\xB5m on rank %d", comm->rank);
    vh_describe(&expected, "5 \xC2\xB5m on rank %d", first);
    assert_int_equal(vh_agree(comm, comm->rank < first ? VOXHOM_OK : own, &error),
                     VOXHOM_IO_FAILED);
    assert_string_equal(error.message, expected.message);
}

static void test_on(MPI_Comm handle, size_t piece_bytes)
{
    vh_mpi_comm comm = vh_mpi_comm_on(handle);
    comm.piece_bytes = piece_bytes;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(sums_reach_every_rank, &comm),
        cmocka_unit_test_prestate(shifts_carry_unequal_messages, &comm),
        cmocka_unit_test_prestate(gathers_join_unequal_pieces, &comm),
        cmocka_unit_test_prestate(transposes_go_there_and_back, &comm),
        cmocka_unit_test_prestate(all_hear_of_the_first_failure, &comm)};
    if (comm.base.size > MOST_RANKS || cmocka_run_group_tests(tests, NULL, NULL) != 0)
        MPI_Abort(MPI_COMM_WORLD, 1);
    vh_mpi_comm_release(&comm);
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    const vh_comm all = vh_mpi_comm_on(MPI_COMM_WORLD).base;
    for (int count = 1; count <= all.size; count++) {
        MPI_Comm handle = MPI_COMM_NULL;
        MPI_Comm_split(MPI_COMM_WORLD, all.rank < count, all.rank, &handle);
        if (all.rank < count) {
            test_on(handle, VH_MPI_PIECE_BYTES);
            test_on(handle, 24);
        }
        MPI_Comm_free(&handle);
    }
    MPI_Finalize();
    return 0;
}
