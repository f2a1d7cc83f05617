#include <string.h>

#include "shell.h"

static void outputs(Shell *shell, Model *m) {
    (void)shell;
    m->realOut = m->realIn;
    m->levelOut = m->levelIn;
    m->integerOut = m->integerIn;
    m->booleanOut = m->booleanIn;
    strcpy(m->textOut, m->textIn);
}

const ShellHooks hooks = {.outputs = outputs};
