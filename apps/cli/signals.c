/* A handler has no argument to find its state by, so this file alone keeps some in statics. */
#include "apps/cli/state.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

static const struct vh_cli_state *_Atomic watched;
static atomic_bool deferring, started_in_background;
static atomic_int deferred;
static atomic_long deferred_at;

/* Dying of the signal, unlike an exit status, also stops the shell's loop round us. */
static void die_of(int number)
{
    const struct vh_cli_state *state = watched;
    for (int i = 0; state && i < state->output_count; i++)
        vh_output_abandon(state->outputs[i]);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void on_signal(int number, siginfo_t *from, void *unused)
{
    (void)unused;
    /* A script's background job ignores the terminal's Ctrl-C, but heeds kill. */
    if (number == SIGINT && started_in_background && from->si_code == SI_KERNEL)
        return;
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    const long milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1000000;
    /* timeout(1) sends one signal twice: to us and to our group. That is not impatience. */
    if (deferred && milliseconds - deferred_at < 250)
        return;
    if (deferring && !deferred) {
        deferred_at = milliseconds;
        deferred = number;
    } else {
        die_of(number);
    }
}

static bool is_ignored(int number)
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

void vh_catch_signals(const struct vh_cli_state *state)
{
    watched = state;
    if (!state)
        return;
    started_in_background = is_ignored(SIGINT);
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    (void)sigfillset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    if (!is_ignored(SIGHUP))
        (void)sigaction(SIGHUP, &action, NULL);
    /* The write fails in their place: it gets a message, and the other outputs are still made. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
}

void vh_cli_defer_signals(bool defer)
{
    deferring = defer;
}

bool vh_cli_interrupted(void)
{
    return deferred != 0;
}

void vh_deliver_signal(void)
{
    if (deferred)
        die_of(deferred);
}
