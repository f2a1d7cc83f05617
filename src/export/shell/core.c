#include "core.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    ShellType type;
    size_t offset;
    unsigned writable_in; /* a set of modes */
} Variable;

typedef struct {
    size_t value, derivative;
    double nominal;
} State;

/* A variable's value reference is its index. Both tables end in a spare row, since C has no empty array. */
static const Variable variables[] = {SHELL_VARIABLES{NULL, SHELL_Float64, 0, 0}};
static const State states[] = {SHELL_STATES{0, 0, 0}};
static const Model start_values = {SHELL_START_VALUES};

#define VARIABLE_COUNT (sizeof variables / sizeof *variables - 1)
#define STATE_COUNT (sizeof states / sizeof *states - 1)
#define RUNNING (SHELL_EVENT_MODE | SHELL_CONTINUOUS_MODE)
#define READABLE (SHELL_INITIALISING | RUNNING | SHELL_TERMINATED)
#define REQUIRE(modes, call) \
    if (!shell_allows(shell, modes, call)) return SHELL_ERROR

static void *member(Shell *shell, size_t offset) { return (char *)&shell->model + offset; }

ShellStatus shell_fail(Shell *shell, const char *format, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    shell->mode = SHELL_FAILED;
    shell->log(shell, SHELL_ERROR, message);
    return SHELL_ERROR;
}

ShellStatus shell_status(const Shell *shell) { return shell->mode == SHELL_FAILED ? SHELL_ERROR : SHELL_OK; }

bool shell_allows(Shell *shell, unsigned modes, const char *call) {
    if (shell->mode & modes) return true;
    shell_fail(shell, "Illegal call: %s is not allowed in this mode.", call);
    return false;
}

void shell_start(Shell *shell, void (*log)(Shell *, ShellStatus, const char *)) {
    memset(shell, 0, sizeof *shell);
    shell->model = start_values;
    shell->next_event_time = shell->stop_time = INFINITY;
    shell->mode = SHELL_INSTANTIATED;
    shell->log = log;
}

ShellStatus shell_set_up(Shell *shell, double start_time, double stop_time) {
    REQUIRE(SHELL_INSTANTIATED, "setting up the experiment");
    shell->time = shell->final_time = start_time;
    shell->stop_time = stop_time;
    return SHELL_OK;
}

ShellStatus shell_enter_initialisation(Shell *shell) {
    REQUIRE(SHELL_INSTANTIATED, "entering initialisation mode");
    shell->mode = SHELL_INITIALISING;
    return SHELL_OK;
}

ShellStatus shell_exit_initialisation(Shell *shell) {
    REQUIRE(SHELL_INITIALISING, "leaving initialisation mode");
    shell->mode = SHELL_EVENT_MODE;
    if (hooks.initialise) hooks.initialise(shell, &shell->model);
    return shell_status(shell);
}

ShellStatus shell_terminate(Shell *shell) {
    REQUIRE(RUNNING, "terminating");
    shell->mode = SHELL_TERMINATED;
    return SHELL_OK;
}

static const Variable *find(Shell *shell, unsigned reference, ShellType type) {
    if (reference + 1 <= VARIABLE_COUNT && variables[reference].type == type) return &variables[reference];
    shell_fail(shell, "Illegal call: no variable of this type has the reference %u.", reference);
    return NULL;
}

const void *shell_readable(Shell *shell, unsigned reference, ShellType type) {
    const Variable *variable = shell_allows(shell, READABLE, "reading") ? find(shell, reference, type) : NULL;
    if (variable && hooks.outputs) hooks.outputs(shell, &shell->model);
    return shell->mode == SHELL_FAILED ? NULL : member(shell, variable->offset);
}

void *shell_writable(Shell *shell, unsigned reference, ShellType type) {
    const Variable *variable = find(shell, reference, type);
    if (!variable) return NULL;
    shell->event_settled = false;
    if (shell->mode & variable->writable_in) return member(shell, variable->offset);
    shell_fail(shell, "Illegal call: %s cannot be set in this mode.", variable->name);
    return NULL;
}

ShellStatus shell_write_text(Shell *shell, unsigned reference, const char *text) {
    char *place = shell_writable(shell, reference, SHELL_String);
    if (!place) return SHELL_ERROR;
    if (strlen(text) >= SHELL_TEXT_SIZE) return shell_fail(shell, "A string may have %d bytes.", SHELL_TEXT_SIZE - 1);
    strcpy(place, text);
    return SHELL_OK;
}

ShellStatus shell_enter_event_mode(Shell *shell) {
    REQUIRE(RUNNING, "entering event mode");
    if (SHELL_STRICT && hooks.step_completed && shell->time != shell->final_time)
        return shell_fail(shell, "Illegal call: the step to the event at %.17g was not completed.", shell->time);
    shell->mode = SHELL_EVENT_MODE;
    shell->final_time = shell->time;
    shell->event_settled = false;
    return SHELL_OK;
}

ShellStatus shell_update(Shell *shell) {
    REQUIRE(SHELL_EVENT_MODE, "updating the discrete states");
    shell->update_again = shell->states_changed = false;
    if (hooks.outputs) hooks.outputs(shell, &shell->model);
    if (hooks.update) hooks.update(shell, &shell->model);
    shell->event_settled = !shell->update_again;
    return shell_status(shell);
}

ShellStatus shell_enter_continuous_mode(Shell *shell) {
    REQUIRE(SHELL_EVENT_MODE, "entering continuous-time mode");
    if (SHELL_STRICT && (!shell->event_settled || shell->terminate))
        return shell_fail(shell, "Illegal call: continuous time cannot go on before the event has settled.");
    shell->mode = SHELL_CONTINUOUS_MODE;
    return SHELL_OK;
}

ShellStatus shell_complete_step(Shell *shell, bool *wants_event) {
    REQUIRE(SHELL_CONTINUOUS_MODE, "completing a step");
    shell->final_time = shell->time;
    *wants_event = hooks.step_completed && hooks.step_completed(shell, &shell->model);
    return shell_status(shell);
}

ShellStatus shell_set_time(Shell *shell, double time) {
    REQUIRE(SHELL_STRICT ? SHELL_CONTINUOUS_MODE : RUNNING, "setting the time");
    if (SHELL_STRICT && !(time >= shell->final_time))
        return shell_fail(shell, "Illegal call: %.17g is before the step or event at %.17g.", time, shell->final_time);
    if (SHELL_STRICT && (time > shell->next_event_time || time > shell->stop_time || shell->terminate))
        return shell_fail(shell, "Illegal call: %.17g is past a time event or the end.", time);
    shell->time = time;
    return SHELL_OK;
}

static bool allows_vector(Shell *shell, unsigned modes, const char *call, size_t count, size_t expected) {
    if (count != expected) shell_fail(shell, "Illegal call: %s takes %u values.", call, (unsigned)expected);
    return count == expected && shell_allows(shell, modes, call);
}

ShellStatus shell_set_states(Shell *shell, const double *values, size_t count) {
    if (!allows_vector(shell, SHELL_CONTINUOUS_MODE, "setting the states", count, STATE_COUNT)) return SHELL_ERROR;
    for (size_t i = 0; i < count; i++) *(double *)member(shell, states[i].value) = values[i];
    return SHELL_OK;
}

ShellStatus shell_get_states(Shell *shell, double *values, size_t count) {
    if (!allows_vector(shell, READABLE, "getting the states", count, STATE_COUNT)) return SHELL_ERROR;
    for (size_t i = 0; i < count; i++) values[i] = *(double *)member(shell, states[i].value);
    return SHELL_OK;
}

ShellStatus shell_get_nominals(Shell *shell, double *values, size_t count) {
    if (!allows_vector(shell, SHELL_INSTANTIATED | READABLE, "getting the nominals", count, STATE_COUNT)) return SHELL_ERROR;
    for (size_t i = 0; i < count; i++) values[i] = states[i].nominal;
    return SHELL_OK;
}

ShellStatus shell_get_derivatives(Shell *shell, double *values, size_t count) {
    if (!allows_vector(shell, READABLE, "getting the derivatives", count, STATE_COUNT)) return SHELL_ERROR;
    if (hooks.outputs) hooks.outputs(shell, &shell->model);
    bool defined = !hooks.derivatives || hooks.derivatives(shell, &shell->model);
    for (size_t i = 0; i < count; i++) values[i] = *(double *)member(shell, states[i].derivative);
    return defined || shell->mode == SHELL_FAILED ? shell_status(shell) : SHELL_DISCARD;
}

ShellStatus shell_get_indicators(Shell *shell, double *values, size_t count) {
    if (!allows_vector(shell, READABLE, "getting the indicators", count, SHELL_INDICATOR_COUNT)) return SHELL_ERROR;
    if (hooks.outputs) hooks.outputs(shell, &shell->model);
    if (hooks.indicators) hooks.indicators(shell, &shell->model, values);
    return shell_status(shell);
}
