/*
 * A stride: the steps of dopri5 in which nothing unusual happens, with their rows and their completion. It computes
 * what dopri5.ts, stages.ts and segment.ts do, operation for operation, and makes the same calls into the model.
 * Whatever is unusual it leaves to those, before it has changed anything. native-stride.ts lays the struct out.
 */
#include "native-stages.h"

#define MAX_CALLS 3
#define EPSILON 0x1p-52

/* native-stride.ts has the same list. */
typedef enum { EVALUATED, BREAK, UNUSUAL, REQUEST, FAILED_STAGE, FAILED_ROW_CALL, FAILED_COMPLETION, GO_ON } Outcome;

typedef struct {
    double count;
    NativeCall calls[MAX_CALLS];
} CallList;

typedef struct {
    Stages *stages;
    /* `stepFactor` of the last attempt's error. JavaScript computes it, since C's `pow` rounds differently. */
    double factor;
    double limit, max_step, wanted, rejected;
    double steps, stiffness_period, stiffness_bound;
    Rows *rows;
    CallList row_calls, completing_calls;
    uint64_t *requests;
    /* The call of a list to make next. After a failure, it is the one after that which has returned `status`. */
    double next_call, status;
} Stride;

static double shortest_step(double time) { return larger(16 * EPSILON * magnitude(time), 1e-100); }

static int is_same_instant(double a, double b) {
    return magnitude(a - b) <= 1e-12 * smaller(magnitude(a), magnitude(b));
}

/* It errs towards yes, for `Auto` to look more closely. */
static int may_be_stiff(const Stride *t, const Stages *s) {
    double rise = 0, run = 0;
    for (int64_t i = 0; i < s->size; i++) {
        const double scale = s->absolute[i] + s->relative_tolerance * magnitude(s->trial[i]);
        const double up = (s->slopes[6][i] - s->slopes[5][i]) / scale;
        double along = 0;
        for (int k = 0; k < 6; k++) along += (s->point_weights[6][k] - s->point_weights[5][k]) * s->slopes[k][i];
        rise += up * up;
        run += (along / scale) * (along / scale);
    }
    return !(rise <= 0.99 * t->stiffness_bound * t->stiffness_bound * run);
}

/* Puts the dense output at `time` into the model's point. */
static void interpolate(Stages *s, double time) {
    const double step = s->end - s->time, theta = (time - s->time) / step;
    for (int64_t i = 0; i < s->size; i++) {
        const double change = s->trial[i] - s->states[i];
        const double first = step * s->slopes[0][i], last = step * s->slopes[6][i];
        const double bulge = step * weighted_slope(s, s->bulge_weights, STAGES, i);
        const double square = 3 * change - 2 * first - last + bulge, cube = -2 * change + first + last - 2 * bulge;
        s->point[i] = (((bulge * theta + cube) * theta + square) * theta + first) * theta + s->states[i];
    }
}

static int make_calls(Stride *t, const CallList *list, double time) {
    for (int i = t->next_call; i < list->count; i++) {
        const uint32_t status = call_model(t->stages, &list->calls[i], time);
        if (status > WORST_PASSED_STATUS) {
            t->status = status;
            t->next_call = i + 1;
            return 0;
        }
    }
    t->next_call = 0;
    return 1;
}

static Outcome fill_rows(Stride *t, Stages *s) {
    do {
        const double due = next_row(t->rows)[0];
        if (due >= s->end || is_same_instant(due, s->end)) return GO_ON;
        const double time = larger(due, s->time);
        interpolate(s, time);
        if (!make_calls(t, &t->row_calls, time)) return FAILED_ROW_CALL;
    } while (fill_row(t->rows));
    return BREAK;
}

static Outcome accept(Stride *t, Stages *s) {
    const int is_looked_at = (int64_t)(t->steps + 1) % (int64_t)t->stiffness_period == 0;
    if (s->end >= t->limit || (is_looked_at && may_be_stiff(t, s))) return UNUSUAL;
    const Outcome rows = fill_rows(t, s);
    if (rows != GO_ON) return rows;

    const double step = s->end - s->time, growth = smaller(t->rejected ? 1 : 10, t->factor);
    t->wanted = growth >= 1 && step < 0.99 * t->wanted ? larger(t->wanted, step * growth) : step * growth;
    t->rejected = 0;
    t->steps++;
    for (int64_t i = 0; i < s->size; i++) {
        s->point[i] = s->states[i] = s->trial[i];
        s->slopes[0][i] = s->slopes[6][i];
    }
    s->time = s->end;
    s->next = 1;

    *t->requests = 0;
    if (!make_calls(t, &t->completing_calls, s->time)) return FAILED_COMPLETION;
    return *t->requests ? REQUEST : GO_ON;
}

static Outcome reject(Stride *t, Stages *s) {
    const double step = s->end - s->time;
    if (step <= 2 * shortest_step(s->time) || !__builtin_isfinite(s->error)) return UNUSUAL;
    t->wanted = step * larger(0.2, t->factor);
    t->rejected = 1;
    s->next = 1;
    return GO_ON;
}

/* Accepts or rejects the last attempt, if that is complete, and makes the next. */
KERNEL_EXPORT Outcome continue_stride(Stride *t) {
    Stages *s = t->stages;
    if (s->next == STAGES) {
        const Outcome outcome = s->error <= 1 ? accept(t, s) : reject(t, s);
        if (outcome != GO_ON) return outcome;
        const double step = larger(smaller(t->wanted, t->max_step), shortest_step(s->time));
        s->end = s->time + step * (1 + 1e-9) >= t->limit ? t->limit : s->time + step;
    }
    t->status = evaluate_stages(s);
    return t->status > WORST_PASSED_STATUS ? FAILED_STAGE : EVALUATED;
}
