#include "shell.h"

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    m->der_x = m->turnedAt > 0 ? -1 : 1;
    return true;
}

static bool step_completed(Shell *shell, Model *m) {
    if (m->turnedAt == 0 && shell->time > 1) m->turnedAt = shell->time;
    return false;
}

const ShellHooks hooks = {.derivatives = derivatives, .step_completed = step_completed};
