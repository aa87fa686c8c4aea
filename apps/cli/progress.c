#include "apps/cli/state.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    BAR = 20
};

/* The terminal's width, or 0 where standard error cannot redraw a line. */
static int terminal_columns(void)
{
    const char *kind = getenv("TERM");
    struct winsize size;
    if ((kind && strcmp(kind, "dumb") == 0) || ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col ? size.ws_col : 80;
}

void vh_clear_progress(vh_cli *cli)
{
    if (cli->state->progress.on_screen)
        (void)fputs("\r\033[K", stderr);
    cli->state->progress.on_screen = false;
}

static void word_time_left(double spent, double fraction, char *text, size_t size)
{
    const double left = fraction > 0.001 ? ceil(spent * (1 - fraction) / fraction) : 0;
    if (left <= 0)
        *text = '\0';
    else if (left < 120)
        (void)snprintf(text, size, ", %.0f s left", left);
    else if (left < 7200)
        (void)snprintf(text, size, ", %.0f min left", left / 60);
    else
        (void)snprintf(text, size, ", %.1f h left", left / 3600);
}

static void show(vh_cli *cli, int columns, double spent, double fraction, const char *detail)
{
    vh_progress_state *progress = &cli->state->progress;
    char left[48], bar[2 * BAR + 4] = "", line[256];
    word_time_left(spent, fraction, left, sizeof left);
    if (columns) {
        const int done = (int)(fraction * BAR);
        (void)snprintf(bar, sizeof bar, " [%.*s%.*s]", done, "####################", BAR - done,
                       "--------------------");
    }
    (void)snprintf(line, sizeof line, "%s%s %d%%%s%s%s", progress->task, bar, (int)(100 * fraction),
                   left, detail ? "; " : "", detail ? detail : "");
    if (columns)
        (void)fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
    else
        (void)fprintf(stderr, "%s: %s\n", cli->tool->name, line);
    progress->on_screen = columns > 0;
}

void vh_cli_progress(vh_cli *cli, const char *task, double fraction, const char *detail)
{
    vh_progress_state *progress = &cli->state->progress;
    if (cli->quiet || cli->tool->mute)
        return;
    if (fraction >= 1) {
        vh_clear_progress(cli);
        progress->task[0] = '\0';
        return;
    }
    const double now = omp_get_wtime();
    const bool fresh = strncmp(task, progress->task, sizeof progress->task - 1) != 0;
    if (fresh) {
        (void)snprintf(progress->task, sizeof progress->task, "%s", task);
        progress->started = now;
    } else if (now - progress->shown < 0.1) {
        return;
    }
    /* The lines of a log grow rarer as a task goes on, so that a day's run writes few. */
    const int columns = terminal_columns();
    const double spent = now - progress->started;
    if (fresh || columns || now - progress->shown >= fmin(fmax(2, spent / 4), 300)) {
        progress->shown = now;
        show(cli, columns, spent, fmax(fraction, 0), detail);
    }
}

bool vh_cli_show_step(const voxhom_filter_progress *progress, void *cli)
{
    vh_cli_progress(cli, progress->step, progress->fraction, NULL);
    return !vh_cli_interrupted();
}
