/* What the files for the versions of FMI share. Each function checks that the standard allows the call. */
#ifndef SHELL_CORE_H
#define SHELL_CORE_H

#include "shell.h"

#ifdef _WIN32
#define SHELL_EXPORT __declspec(dllexport)
#else
#define SHELL_EXPORT __attribute__((visibility("default")))
#endif

typedef enum { SHELL_Float64, SHELL_Int32, SHELL_Boolean, SHELL_String } ShellType;

void shell_start(Shell *, void (*log)(Shell *, ShellStatus, const char *));
bool shell_allows(Shell *, unsigned modes, const char *call);
ShellStatus shell_status(const Shell *);

ShellStatus shell_set_up(Shell *, double start_time, double stop_time);
ShellStatus shell_enter_initialisation(Shell *);
ShellStatus shell_exit_initialisation(Shell *);
ShellStatus shell_terminate(Shell *);

/* Where a variable's value is stored. NULL, after an error was logged, if it may not be read or written now. */
const void *shell_readable(Shell *, unsigned reference, ShellType);
void *shell_writable(Shell *, unsigned reference, ShellType);
ShellStatus shell_write_text(Shell *, unsigned reference, const char *text);

ShellStatus shell_enter_event_mode(Shell *);
ShellStatus shell_update(Shell *);
ShellStatus shell_enter_continuous_mode(Shell *);
ShellStatus shell_complete_step(Shell *, bool *wants_event);
ShellStatus shell_set_time(Shell *, double time);
ShellStatus shell_set_states(Shell *, const double *states, size_t count);
ShellStatus shell_get_states(Shell *, double *states, size_t count);
ShellStatus shell_get_nominals(Shell *, double *nominals, size_t count);
ShellStatus shell_get_derivatives(Shell *, double *derivatives, size_t count);
ShellStatus shell_get_indicators(Shell *, double *indicators, size_t count);

#endif
