#include <errno.h>

#include "shell.h"

static double sum;
/* Each thread has an errno of its own. */
static const int *last_thread;

static bool accepts_step(Shell *shell, Model *m, double step) { return shell->time != m->discardsAt || step < 1; }

static void begin_step(Shell *shell, Model *m, double time, double step) {
    for (volatile double round = 0; round < m->toil; round++) continue;
    if (time >= m->warnsAt) shell_warn(shell, "It is %g already.", time);
    if (time >= m->failsAt) shell_fail(shell, "Worn out at %g.", time);
    if (last_thread && last_thread != &errno) m->moves++;
    last_thread = &errno;
    m->y = sum += step * (1 + m->u);
}

const ShellHooks hooks = {.accepts_step = accepts_step, .begin_step = begin_step};
