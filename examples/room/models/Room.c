#include "shell.h"

static bool derivatives(Shell *shell, Model *room) {
    (void)shell;
    room->der_T = room->lossRate * ((room->heater ? room->heaterRatio : 0) - 1);
    return true;
}

const ShellHooks hooks = {.derivatives = derivatives};
