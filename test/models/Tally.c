#include <math.h>
#include <string.h>

#include "shell.h"

enum { DERIVATIVES, OUTPUTS, COMPLETION, STEP };

static uint64_t mixed(uint64_t hash, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits) * 0x9e3779b97f4a7c15u;
    return hash ^ (hash >> 29);
}

/* Between 0 and 1. */
static double share_of(uint64_t hash) { return ldexp(hash >> 11, -53); }

static void note(Shell *shell, Model *m, double call) {
    if (shell->time >= m->failFrom && call == m->failingHook) shell_fail(shell, "Its digest is %a.", m->digest);
    /* Co-Simulation that is run again, after a discard, is not read on the way. */
    if (call == OUTPUTS && shell->is_co_simulation) return;
    m->digest = share_of(mixed(mixed(mixed(mixed(mixed(0, m->digest), call), shell->time), m->x), m->v));
}

static void initialise(Shell *shell, Model *m) { shell->next_event_time = m->tickPeriod; }

static void outputs(Shell *shell, Model *m) {
    note(shell, m, OUTPUTS);
    m->y = shell->time >= m->nanFrom && shell->time < m->nanFrom + 0.1 ? NAN : m->x * m->v;
}

static bool derivatives(Shell *shell, Model *m) {
    note(shell, m, DERIVATIVES);
    const double lot = share_of(mixed(mixed(1, shell->time), shell->time));
    m->der_x = 1 - lot < m->overflowShare ? INFINITY : m->v;
    m->der_v = m->mu * (1 - m->x * m->x) * m->v - m->x + m->u + sin(shell->time) + (shell->time > 2.2 ? m->kick : 0);
    return lot >= m->undefinedShare;
}

static void update(Shell *shell, Model *m) {
    if (m->steps >= m->stepsPerEvent) m->steps = 0, m->v /= 2, shell->states_changed = true;
    if (shell->time < shell->next_event_time) return;
    shell->next_event_time = (++m->ticks + 1) * m->tickPeriod;
    shell->terminate = m->ticks == m->lastTick;
}

static bool step_completed(Shell *shell, Model *m) {
    note(shell, m, COMPLETION);
    return ++m->steps >= m->stepsPerEvent;
}

static bool accepts_step(Shell *shell, Model *m, double step) { return shell->time < m->touchyFrom || step <= 0.008; }

static void begin_step(Shell *shell, Model *m, double time, double step) {
    note(shell, m, STEP + time);
    note(shell, m, STEP + step);
}

const ShellHooks hooks = {.initialise = initialise, .outputs = outputs, .derivatives = derivatives, .update = update,
                          .step_completed = step_completed, .accepts_step = accepts_step, .begin_step = begin_step};
