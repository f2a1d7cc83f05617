#include "shell.h"

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    m->evaluations++;
    m->der_x = m->v;
    m->der_v = m->mu * (1 - m->x * m->x) * m->v - m->x;
    return true;
}

static void directional(Shell *shell, Model *m, const double *seed, double *result) {
    (void)shell;
    m->directions++;
    result[0] = seed[1];
    result[1] = (-2 * m->mu * m->x * m->v - 1) * seed[0] + m->mu * (1 - m->x * m->x) * seed[1];
}

const ShellHooks hooks = {.derivatives = derivatives, .directional = directional};
