#include "shell.h"

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    m->der_x = m->u - m->x;
    return true;
}

const ShellHooks hooks = {.derivatives = derivatives};
