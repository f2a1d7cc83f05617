/* The FMI shell: all that an FMU needs apart from its equations. A model includes this file and defines `hooks`. */
#ifndef SHELL_H
#define SHELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SHELL_TEXT_SIZE 1024

typedef struct {
    size_t size;
    uint8_t bytes[SHELL_TEXT_SIZE];
} ShellBinary;

/* Generated from the model's description: the struct `Model`, and the SHELL_ macros that tell of it. */
#include "variables.h"

typedef enum { SHELL_OK, SHELL_WARNING, SHELL_DISCARD, SHELL_ERROR, SHELL_FATAL } ShellStatus;

typedef enum {
    SHELL_INSTANTIATED = 1,
    SHELL_INITIALISING = 2,
    SHELL_EVENT_MODE = 4,
    SHELL_CONTINUOUS_MODE = 8,
    SHELL_TERMINATED = 16,
    SHELL_FAILED = 32,
    SHELL_STEP_MODE = 64,
    SHELL_STEP_REFUSED = 128,
    SHELL_CONFIGURING = 256
} ShellMode;

typedef struct Shell Shell;

struct Shell {
    Model model;
    double time;

    /* Set by the model. The two flags of an update are cleared before each. */
    double next_event_time; /* INFINITY for none */
    bool update_again;
    bool states_changed;
    bool terminate;

    /* The rest is the shell's own. A copy of this whole struct is a saved state. */
    ShellMode mode;
    double stop_time;
    double final_time; /* that of the last completed step or event */
    bool event_settled;
    bool is_co_simulation, uses_event_mode, may_return_early;
    bool is_written; /* since the last communication step */
    double first_step;
    char resources[SHELL_TEXT_SIZE]; /* as the importer gave it: a URI, or in FMI 3 a path */
    void (*log)(Shell *, ShellStatus, const char *message);
};

/* Each hook may be NULL. */
typedef struct {
    void (*initialise)(Shell *, Model *);
    /* Computes the variables that follow from the time, the states and the inputs. */
    void (*outputs)(Shell *, Model *);
    /* Returns false if the derivatives are undefined at these states. */
    bool (*derivatives)(Shell *, Model *);
    void (*indicators)(Shell *, Model *, double *indicators);
    /* One iteration of an event. */
    void (*update)(Shell *, Model *);
    /* Returns true to ask for an event. */
    bool (*step_completed)(Shell *, Model *);
    /* The Jacobian of the derivatives, times a vector. */
    void (*directional)(Shell *, Model *, const double *seed, double *result);
    /* Returns false to refuse a communication step. */
    bool (*accepts_step)(Shell *, Model *, double step);
} ShellHooks;

extern const ShellHooks hooks;

/* Logs an error. The call in progress then fails, and the instance can only be freed or reset. */
ShellStatus shell_fail(Shell *, const char *format, ...);

#endif
