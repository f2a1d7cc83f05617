#include <math.h>

#include "shell.h"

static const double times[] = {5, 25, 60, 90, 120, 150, INFINITY};
/* Before each of the first six, as shares of the maximum. */
static const double levels[] = {0, 0.75, 0, 1.0 / 3, 2.0 / 3, 0};

static void outputs(Shell *shell, Model *m) {
    double t = shell->time - times[5];
    m->P = m->maximum * (m->part < 6 ? levels[m->part] : (1 + sin((m->firstRate + m->sweep * t / 2) * t)) / 2);
}

static void update(Shell *shell, Model *m) {
    while (times[m->part] <= shell->time) m->part++;
    shell->next_event_time = times[m->part];
}

const ShellHooks hooks = {.outputs = outputs, .update = update};
