/* The FMI shell: all that an FMU needs apart from its equations. A model includes this file and defines `hooks`. */
#ifndef SHELL_H
#define SHELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SHELL_TEXT_SIZE 1024

/* Generated from the model's description: the struct `Model`, and the SHELL_ macros that tell of it. */
#include "variables.h"

typedef enum { SHELL_OK, SHELL_WARNING, SHELL_DISCARD, SHELL_ERROR, SHELL_FATAL } ShellStatus;

typedef enum {
    SHELL_INSTANTIATED = 1,
    SHELL_INITIALISING = 2,
    SHELL_EVENT_MODE = 4,
    SHELL_CONTINUOUS_MODE = 8,
    SHELL_TERMINATED = 16,
    SHELL_FAILED = 32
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

    /* The rest is the shell's own. */
    ShellMode mode;
    double stop_time;
    double final_time; /* that of the last completed step or event */
    bool event_settled;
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
} ShellHooks;

extern const ShellHooks hooks;

/* Logs an error. The call in progress then fails, and the instance can only be freed or reset. */
ShellStatus shell_fail(Shell *, const char *format, ...);

#endif
