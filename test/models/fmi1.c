/* FMI 1 on the shell, for the tests alone. It holds both interfaces; a description offers one. */
#include <math.h>
#include <stdlib.h>

#include "core.h"

#define JOIN(prefix, name) prefix##_fmi##name
#define EXPAND(prefix, name) JOIN(prefix, name)
#define NAMED(name) EXPAND(SHELL_IDENTIFIER, name)
#define FMI(result, name) SHELL_EXPORT result NAMED(name)

typedef void (*Logger)(void *, const char *, int, const char *, const char *, ...);
typedef struct { Logger logger; void *(*allocate)(size_t, size_t), *release; } ModelCallbacks;
typedef struct { Logger logger; void *(*allocate)(size_t, size_t), *release, *step_finished; } SlaveCallbacks;
typedef struct { char converged, references_changed, states_changed, terminate, has_next; double next_event_time; } EventInfo;
typedef struct { Shell shell; Logger logger; bool was_refused; } Instance;

static void log_message(Shell *shell, ShellStatus status, const char *message) {
    ((Instance *)shell)->logger(shell, "instance", status, "model", "%s", message);
}

static Instance *create(Instance *instance, Logger logger, const char *guid, bool is_co_simulation, const char *location) {
    instance->logger = logger;
    return shell_start(&instance->shell, log_message, guid, is_co_simulation, location) ? instance : NULL;
}

FMI(Instance *, InstantiateModel)(const char *name, const char *guid, ModelCallbacks callbacks, char logging) {
    (void)name, (void)logging;
    return create(callbacks.allocate(1, sizeof(Instance)), callbacks.logger, guid, false, NULL);
}

FMI(Instance *, InstantiateSlave)(const char *name, const char *guid, const char *location, const char *mime, double timeout,
                                  char visible, char interactive, SlaveCallbacks callbacks, char logging) {
    (void)name, (void)mime, (void)timeout, (void)visible, (void)interactive, (void)logging;
    return create(callbacks.allocate(1, sizeof(Instance)), callbacks.logger, guid, true, location);
}

FMI(void, FreeModelInstance)(Instance *instance) { free(instance); }
FMI(void, FreeSlaveInstance)(Instance *instance) { free(instance); }
FMI(int, Terminate)(Shell *shell) { return shell_terminate(shell); }
FMI(int, TerminateSlave)(Shell *shell) { return shell_terminate(shell); }

/* FMI 1 has no calls that change the mode, so a write enters the one that it needs. */
static void prepare_write(Shell *shell, ShellType type) {
    if (shell->mode == SHELL_INSTANTIATED) shell_enter_initialisation(shell);
    if (shell->mode == SHELL_CONTINUOUS_MODE && type != SHELL_Float64) shell_enter_event_mode(shell);
}

#define BEFORE_WRITE prepare_write
typedef char Flag;
#include "scalar_access.h"

static int initialise(Shell *shell) {
    if (shell->mode == SHELL_INSTANTIATED) shell_enter_initialisation(shell);
    return shell_exit_initialisation(shell);
}

FMI(int, EventUpdate)(Shell *shell, char intermediate, EventInfo *info) {
    (void)intermediate;
    if (shell_enter_event_mode(shell) == SHELL_OK) shell_settle_event(shell);
    *info = (EventInfo){1, 0, 1, shell->terminate, shell->next_event_time != INFINITY, shell->next_event_time};
    return shell->terminate ? SHELL_OK : shell_leave_event_mode(shell, SHELL_CONTINUOUS_MODE);
}

FMI(int, Initialize)(Shell *shell, char has_tolerance, double tolerance, EventInfo *info) {
    (void)has_tolerance, (void)tolerance;
    return initialise(shell) == SHELL_OK ? NAMED(EventUpdate)(shell, 0, info) : SHELL_ERROR;
}

FMI(int, SetTime)(Shell *shell, double time) {
    return shell->mode == SHELL_INSTANTIATED ? shell_set_up(shell, time, INFINITY) : shell_set_time(shell, time);
}

FMI(int, CompletedIntegratorStep)(Shell *shell, bool *wants_event) { return shell_complete_step(shell, wants_event); }
FMI(int, SetContinuousStates)(Shell *shell, const double *x, size_t n) { return shell_set_states(shell, x, n); }
FMI(int, GetContinuousStates)(Shell *shell, double *x, size_t n) { return shell_get_states(shell, x, n); }
FMI(int, GetNominalContinuousStates)(Shell *shell, double *x, size_t n) { return shell_get_nominals(shell, x, n); }
FMI(int, GetDerivatives)(Shell *shell, double *x, size_t n) { return shell_get_derivatives(shell, x, n); }
FMI(int, GetEventIndicators)(Shell *shell, double *z, size_t n) { return shell_get_indicators(shell, z, n); }

FMI(int, InitializeSlave)(Shell *shell, double start, char has_stop, double stop) {
    shell->time = start;
    shell->stop_time = has_stop ? stop : INFINITY;
    return initialise(shell);
}

FMI(int, DoStep)(Instance *instance, double time, double step, char is_new) {
    ShellStepEnd end;
    if (is_new == instance->was_refused) return shell_fail(&instance->shell, "Illegal call: newStep is wrong.");
    ShellStatus status = shell_do_step(&instance->shell, time, step, &end);
    instance->was_refused = status == SHELL_DISCARD;
    return status;
}
