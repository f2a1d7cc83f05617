#include <string.h>

#include "shell.h"

#define COPY(name) memcpy(&m->name##Out, &m->name##In, sizeof m->name##Out)

static void outputs(Shell *shell, Model *m) {
    (void)shell;
    COPY(Float32), COPY(Int8), COPY(UInt8), COPY(Int16), COPY(UInt16), COPY(Int32), COPY(UInt32);
    COPY(Int64), COPY(UInt64), COPY(Boolean), COPY(String), COPY(Binary), COPY(array);
}

const ShellHooks hooks = {.outputs = outputs};
