#include <math.h>
#include <time.h>

#include "shell.h"

static const struct {
    double from, level;
} profile[] = {{0, 1}, {1.03, 0.97}, {4.53, 1.03}, {9.03, 1.005}, {INFINITY, 0}};

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    for (clock_t start = m->cost > 0 ? clock() : 0; m->cost > 0 && clock() - start < m->cost * CLOCKS_PER_SEC;) continue;
    m->der_voltage = (230 * m->grid * (1 + m->tapStep * m->tap) - m->voltage) / m->transient;
    return true;
}

static void update(Shell *shell, Model *m) {
    int part = 0;
    while (profile[part + 1].from <= shell->time) part++;
    m->grid = profile[part].level;

    bool isCommanded = m->up != m->down;
    if (!m->ready && shell->time >= m->doneAt) {
        m->tap += m->direction;
        m->ready = true;
    } else if (m->ready && isCommanded && !m->wasCommanded && !m->isLocked) {
        m->direction = m->up ? 1 : -1;
        m->doneAt = shell->time + m->pickUp + m->switchTime;
        m->ready = false;
    }
    m->wasCommanded = isCommanded;
    shell->next_event_time = fmin(profile[part + 1].from, m->ready ? INFINITY : m->doneAt);
}

const ShellHooks hooks = {.derivatives = derivatives, .update = update};
