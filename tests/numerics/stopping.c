#include "tests/numerics/stopping.h"
#include "tests/numerics/solving.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* The linker sends the allocations of this program and of the static libraries through these. */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void __real_free(void *block), __wrap_free(void *block);

static atomic_long until_failure; /* the allocation that brings it from 1 to 0 fails */
static atomic_long until_cancel;  /* likewise, of the reports of progress */
static atomic_long live_blocks;

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size)
{
    return --until_failure ? counted(__real_malloc(size)) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return --until_failure ? counted(__real_calloc(count, size)) : NULL;
}

void *__wrap_realloc(void *block, size_t size)
{
    if (!block)
        return __wrap_malloc(size);
    return --until_failure ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block)
{
    live_blocks -= block != NULL;
    __real_free(block);
}

bool count_solving(const voxhom_progress *progress, void *unused)
{
    (void)progress, (void)unused;
    return --until_cancel != 0;
}

bool count_filtering(const voxhom_filter_progress *progress, void *unused)
{
    (void)progress;
    return count_solving(NULL, unused);
}

/* Returns the first turn that the job does not reach. */
static long stop_at_each_turn(const char *name, job *run, const void *context, atomic_long *counter,
                              voxhom_status stopped, const char *word)
{
    double want = NAN;
    assert_int_equal(run(context, &want, NULL), VOXHOM_OK);
    for (long turn = 1;; turn++) {
        const long before = live_blocks;
        voxhom_error error = {""};
        double value = NAN;
        *counter = turn;
        const voxhom_status status = run(context, &value, &error);
        const bool struck = atomic_exchange(counter, 0) <= 0;
        if (status != (struck ? stopped : VOXHOM_OK) || live_blocks != before ||
            (struck && !strstr(error.message, word)))
            fail_msg("%s, turn %ld: status %d, %ld blocks lost, \"%s\"", name, turn, status,
                     live_blocks - before, error.message);
        if (!struck) {
            assert_true(value == want);
            return turn;
        }
    }
}

void fail_each_allocation(const char *name, job *run, const void *context)
{
    assert_true(stop_at_each_turn(name, run, context, &until_failure, VOXHOM_NO_MEMORY, "memory") >
                5);
}

void cancel_at_each_report(const char *name, job *run, const void *context)
{
    assert_true(
        stop_at_each_turn(name, run, context, &until_cancel, VOXHOM_CANCELLED, "interrupted") > 2);
}
