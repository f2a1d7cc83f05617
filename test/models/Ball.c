#include "shell.h"

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    m->der_h = m->v;
    m->der_v = m->resting ? 0 : -9.81;
    return true;
}

static void indicators(Shell *shell, Model *m, double *values) {
    (void)shell;
    values[0] = m->h;
}

static void update(Shell *shell, Model *m) {
    if (m->h > 0 || m->v >= 0) return;
    m->resting = -m->e * m->v < 0.1;
    m->v = m->resting ? 0 : -m->e * m->v;
    m->h = 1e-300;
    shell->states_changed = true;
}

const ShellHooks hooks = {.derivatives = derivatives, .indicators = indicators, .update = update};
