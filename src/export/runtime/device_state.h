/* What every device keeps beside its blocks. The generated `device.h` gives the sizes. */
#ifndef DEVICE_STATE_H
#define DEVICE_STATE_H

#include <setjmp.h>

#include "values.h"

#define QUEUE_PLACES 65536u

typedef struct {
    int64_t due;
    uint64_t serial; /* Of timers that are due together, the one that was started first fires first. */
    uint32_t place;  /* in the heap, from 1; or 0 while it is stopped */
} Timer;

/* Part of a saved state. */
typedef struct {
    double origin; /* the model time at which the device started */
    int64_t now;
    bool has_started, has_news;
    uint64_t starts;
    uint32_t running, heap[TIMER_COUNT + 4]; /* from 1, and the first has room for its children */
    Timer timers[TIMER_COUNT + 1];
} Schedule;

/* A resource's events, as rows of `targets`. It is empty between two reactions. */
typedef struct {
    uint32_t head, tail;
    bool is_draining;
    uint32_t rows[QUEUE_PLACES];
} Queue;

struct Run {
    struct Shell *shell;
    char *model;
    const struct Block *block;
    const char *routine, *variable; /* for errors */
    int64_t steps_left;
    size_t stack;
    jmp_buf exit;
    size_t line_length;
    char line[4096];
    Queue queues[RESOURCE_COUNT];
};

typedef struct {
    Run run;
    /* An importer may hold the strings of several variables at once. */
    char texts[TEXT_COUNT + 1][SHELL_TEXT_SIZE];
} Scratch;

#endif
