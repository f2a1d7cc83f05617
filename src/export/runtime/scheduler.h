/* Between a device's generated code and the runtime: the tables of its network, and what its blocks may call. */
#ifndef SCHEDULER_H
#define SCHEDULER_H

#include "shell.h"

typedef struct Block {
    const char *name;
    /* Samples the inputs that the event carries, and runs the block. */
    void (*execute)(Run *, void *self, unsigned event);
    uint32_t self;    /* its offset in the model */
    uint32_t sources; /* its first row there, and */
    uint32_t outputs; /* there */
    uint32_t resource, timer;
} Block;

typedef enum { QUEUED, DIRECT, MESSAGE } Delivery;

/* An event input. A message first copies its values, by the rows of `copies` from `first` on. */
typedef struct {
    uint32_t block, event;
    Delivery delivery;
    uint32_t first, count;
} Target;

typedef struct {
    uint32_t from, to, size;
} Copy;

typedef enum { BOOLEAN, SIGNED, UNSIGNED, REAL, NARROW_TEXT, WIDE_TEXT, TIME_TEXT } Form;

/* Where an FMI variable is kept. `detail` is a string's limit, the count of an enumeration's items, or a TimeKind. */
typedef struct {
    const char *name;
    uint32_t offset;
    Form form;
    uint32_t bits, detail, text;
} Exposed;

/* The rows of `outputs` that come before those of the blocks. Each timer's event is a row of its own in `targets`. */
enum { ON_START, ON_INPUTS, ON_TIMERS };

extern const Block blocks[];
extern const uint32_t sources[]; /* the offset of what each input is connected to */
extern const uint32_t outputs[]; /* the first row in `targets` of each event output; the next one's ends it */
extern const Target targets[];
extern const Copy copies[];
extern const Exposed exposed[];
void apply_parameters(Run *, Model *);

#define SOURCE(T, input) (*(T *)(run->model + sources[run->block->sources + (input)]))

void copy_values(Run *, const Copy *, size_t count);
void send_event(Run *, unsigned output);
int64_t now(Run *);
void start_timer(Run *, int64_t duration);
void stop_timer(Run *);
void watch_inputs(Run *);
void print(Run *, Text, bool is_wide);

/* Takes the device to the shell's time. */
void react(Shell *, Model *);
/* A run for work outside a reaction. Its `exit` must be set. */
Run *begin_run(Shell *);

#define MAX_STEPS 200000000
#define MAX_STACK (512 * 1024)

/* Every loop pays for its turns, so that none is endless. */
static inline void spend(Run *run, int steps) {
    if ((run->steps_left -= steps) < 0) fail(run, "An endless loop: %d steps without time passing", MAX_STEPS);
}

static inline const char *enter(Run *run, const char *routine, size_t frame) {
    const char *caller = run->routine;
    run->routine = routine;
    spend(run, 1);
    if ((run->stack += frame) > MAX_STACK) fail(run, "Calls are nested too deeply");
    return caller;
}

static inline void leave(Run *run, const char *caller, size_t frame) {
    run->routine = caller;
    run->stack -= frame;
}

#endif
