#include <time.h>

#include "shell.h"

static void outputs(Shell *shell, Model *m) {
    (void)shell;
    m->y = m->gain * m->u;
}

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    if (m->cost > 0)
        for (clock_t start = clock(); clock() - start < m->cost * CLOCKS_PER_SEC;) continue;
    m->der_x = m->rate * (m->u - m->x);
    return true;
}

static void indicators(Shell *shell, Model *m, double *values) {
    (void)shell;
    values[0] = m->x - m->level;
}

static void update(Shell *shell, Model *m) {
    if (m->counted != m->above) m->crossings++;
    m->counted = m->above;
    m->above = m->x > m->level;
    shell->update_again = m->counted != m->above;
    m->stepped = m->stepWanted;
    if (m->tickPeriod > 0) {
        if (shell->time >= (m->ticks + 1) * m->tickPeriod) m->ticks++;
        shell->next_event_time = (m->ticks + 1) * m->tickPeriod;
    }
    shell->terminate = m->ticks == m->lastTick;
}

static bool step_completed(Shell *shell, Model *m) {
    (void)shell;
    m->steps++;
    m->stepWanted = m->stepWanted || m->x > m->stepLevel;
    return m->stepWanted != m->stepped;
}

static bool accepts_step(Shell *shell, Model *m, double step) {
    return step <= m->longestStep || shell->time < m->touchyFrom;
}

const ShellHooks hooks = {
    .accepts_step = accepts_step,
    .outputs = outputs, .derivatives = derivatives, .indicators = indicators, .update = update, .step_completed = step_completed};
