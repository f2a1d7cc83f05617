#include "shell.h"

static void outputs(Shell *shell, Model *m) {
    if (m->sampling) m->sampledAt = shell->time;
    m->reply = m->timer;
    if (m->reply) m->answer = 2 * m->question;
}

static void update(Shell *shell, Model *m) {
    (void)shell;
    if (m->timer) m->timerInterval = 0;
    if (m->request) m->timerInterval = 0.25;
}

const ShellHooks hooks = {.outputs = outputs, .update = update};
