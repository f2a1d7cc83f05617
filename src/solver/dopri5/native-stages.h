/* One attempt at a step of dopri5. native-stages.ts lays the struct out, and stages.ts says what its fields mean. */
#ifndef NATIVE_STAGES_H
#define NATIVE_STAGES_H

#include "../../base/native/kernel.h"

#define STAGES 7
/* In the place of a status of FMI's. */
#define NOT_FINITE 255

typedef struct {
    double time, end, next;
    /* The time of the last call into the model, and the error after the last stage. */
    double called_at, error;
    double size, relative_tolerance;
    double nodes[STAGES], point_weights[STAGES][STAGES], error_weights[STAGES], bulge_weights[STAGES];
    double *states, *trial, *absolute, *slopes[STAGES];
    NativeCall evaluate;
    double *point;
    const double *derivatives;
    const volatile int32_t *calm;
} Stages;

/* A weight of 0 adds nothing, since all slopes are finite. */
static inline double weighted_slope(const Stages *s, const double *weights, int count, int64_t i) {
    double sum = 0;
    for (int k = 0; k < count; k++) sum += weights[k] * s->slopes[k][i];
    return sum;
}

static inline uint32_t call_model(Stages *s, const NativeCall *call, double time) {
    return call->function(call->context, s->called_at = time, 0);
}

static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double magnitude(double a) { return __builtin_fabs(a); }

/*
 * Evaluates at least one stage, and goes on while `calm` is 1. It stops at a stage that fails or is not finite, and
 * then leaves `next` there. Returns the status of the last evaluation.
 */
KERNEL_EXPORT uint32_t evaluate_stages(Stages *s);

#endif
