#include <math.h>
#include <signal.h>
#include <string.h>

#include "shell.h"

static bool has(const Shell *shell, const char *fault) {
    const Model *m = &shell->model;
    return !m->repaired && shell->time >= m->onset && strcmp(m->fault, fault) == 0;
}

static void initialise(Shell *shell, Model *m) {
    if (strcmp(m->fault, "initialise") == 0) shell_fail(shell, "The table %s is missing.", "pump.csv");
}

static void outputs(Shell *shell, Model *m) { m->y = has(shell, "nan output") ? NAN : m->x; }

static bool derivatives(Shell *shell, Model *m) {
    if (has(shell, "crash")) raise(SIGSEGV);
    for (volatile bool hangs = has(shell, "hang"); hangs;) continue;
    if (has(shell, "error")) shell_fail(shell, "The tank is %d%% full.", 101);
    m->der_x = has(shell, "nan") ? NAN : m->rising ? 1 : -1;
    return !has(shell, "discard");
}

static void indicators(Shell *shell, Model *m, double *values) {
    (void)shell;
    values[0] = strcmp(m->fault, "chatter") == 0 ? m->x - m->onset : -1;
}

static void update(Shell *shell, Model *m) {
    if (strcmp(m->fault, "chatter") == 0) m->rising = m->x <= m->onset;
    if (strcmp(m->fault, "iteration") == 0 || strcmp(m->fault, "stuck event") == 0) shell->next_event_time = m->onset;
    shell->update_again = has(shell, "iteration");
}

const ShellHooks hooks = {
    .initialise = initialise, .outputs = outputs, .derivatives = derivatives, .indicators = indicators, .update = update};
