#include <stdlib.h>

#include "shell.h"

static void begin_step(Shell *shell, Model *m, double time, double step) {
    (void)shell, (void)time, (void)step;
    for (volatile double round = 0; round < m->toil; round++) continue;
    m->y = rand();
}

const ShellHooks hooks = {.begin_step = begin_step};
