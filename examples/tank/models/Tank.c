#include <math.h>

#include "shell.h"

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    m->der_opening = (m->command / 65535.0 - m->opening) / m->valveLag;
    m->der_level = (m->inflow * m->opening - m->outflow * sqrt(fmax(0, m->level))) / m->area;
    m->der_sensed = (m->level - m->sensed) / m->sensorLag;
    return true;
}

static void update(Shell *shell, Model *m) {
    if (shell->time < m->samples * m->samplePeriod) return;
    m->reading = (int32_t)lround(65535 * fmin(1, fmax(0, m->sensed / 2)));
    shell->next_event_time = ++m->samples * m->samplePeriod;
}

const ShellHooks hooks = {.derivatives = derivatives, .update = update};
