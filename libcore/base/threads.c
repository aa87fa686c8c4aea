#include "libcore/base/threads.h"
#include "libcore/base/cgroup.h"
#include "libcore/base/memory.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <pthread.h>
#endif

// NOLINTBEGIN(concurrency-mt-unsafe): nothing here sets the environment

#define MALLOC_ARENA 0x1p26 /* of address space, which glibc reserves for each thread */

static _Thread_local int team; /* the size last granted to this thread */

#ifdef _WIN32
/* There is neither fork nor ulimit. */
static int try_threads(int wanted)
{
    return wanted;
}
#else
/* The child of a fork would wait for ever for the threads that it has not inherited. */
static void end_team(void)
{
    if (team > 1)
        (void)omp_pause_resource_all(omp_pause_soft);
    team = 0;
}

static void watch_for_forks(void)
{
    (void)pthread_atfork(end_team, NULL, NULL);
}

/* Sets the stack size that OpenMP will use, and returns it. */
static size_t size_stacks(pthread_attr_t *attributes)
{
    const char *text = getenv("OMP_STACKSIZE"), *units = "bkmg";
    char *end = NULL;
    size_t bytes = text ? strtoull(text, &end, 10) : 0;
    if (bytes > 0) {
        end += strspn(end, " ");
        const char *unit = *end ? strchr(units, *end | ' ') : NULL;
        (void)pthread_attr_setstacksize(attributes, bytes << 10 * (unit ? unit - units : 1));
    }
    (void)pthread_attr_getstacksize(attributes, &bytes);
    return bytes;
}

static void *wait_at(void *gate)
{
    (void)pthread_mutex_lock(gate);
    (void)pthread_mutex_unlock(gate);
    return NULL;
}

/* How many threads can run at once, this one included. Under a ulimit they leave three quarters of
 * the room to the work. */
static int try_threads(int wanted)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, watch_for_forks);
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return 1;
    const double each = (double)size_stacks(&attributes) + MALLOC_ARENA;
    const int most = (int)fmin(wanted - 1, (double)vh_address_space_left() / 4 / each);
    pthread_t *threads = malloc((size_t)wanted * sizeof *threads);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    int started = 0;
    (void)pthread_mutex_lock(&gate);
    while (threads && started < most &&
           pthread_create(&threads[started], &attributes, wait_at, &gate) == 0)
        started++;
    (void)pthread_mutex_unlock(&gate);
    for (int i = 0; i < started; i++)
        (void)pthread_join(threads[i], NULL);
    free(threads);
    (void)pthread_attr_destroy(&attributes);
    /* At a limit on processes, one that was joined may count for a moment longer. */
    return 1 + (started < most ? started / 2 : started);
}
#endif

int vh_threads_grant(int wanted)
{
    if (!wanted) {
        wanted = omp_get_max_threads();
        if (wanted > 1 && !getenv("OMP_NUM_THREADS"))
            wanted = (int)fmin(wanted, vh_cgroup_cores(""));
    }
    if (wanted == 1 || wanted == team || omp_in_parallel())
        return wanted;
    team = wanted < team ? wanted : (int)fmax(team, try_threads(wanted));
#pragma omp parallel num_threads(team)
    {
#pragma omp barrier /* starts the team while there is room for it */
    }
    return team;
}

// NOLINTEND(concurrency-mt-unsafe)
