/* Steps Co-Simulation from row to row. row-steps.ts lays the struct out. */
#include "../../../base/native/kernel.h"

/* row-steps.ts has the same list. */
typedef enum { BREAK, UNUSUAL_STEP, FAILED_READ } Outcome;

typedef struct {
    /* Where the FMU is, and the length that each step must have, or 0. */
    double time, fixed_step;
    /* No row at this time or later is for this loop. */
    double until;
    /* Of the last step, and of the last call. */
    double step, status;
    NativeCall do_step, read;
    /* What `do_step` says besides its status. */
    const uint64_t *flags;
    double *reached;
    Rows *rows;
    const volatile int32_t *calm;
} RowSteps;

KERNEL_EXPORT Outcome step_rows(RowSteps *s) {
    do {
        const double end = next_row(s->rows)[0];
        if (end >= s->until) break;
        s->step = s->fixed_step ? s->fixed_step : end - s->time;
        s->status = s->do_step.function(s->do_step.context, s->time, s->step);
        if (s->status > WORST_PASSED_STATUS || *s->flags) return UNUSUAL_STEP;
        *s->reached = __builtin_nan("");
        s->time = end;
        s->status = s->read.function(s->read.context, 0, 0);
        if (s->status > WORST_PASSED_STATUS) return FAILED_READ;
    } while (fill_row(s->rows) && *s->calm == 1);
    return BREAK;
}
