/* What `evaluate` and `error` in stages.ts compute, operation for operation. */
#include "native-stages.h"

static double estimated_error(const Stages *s) {
    double sum = 0;
    for (int64_t i = 0; i < s->size; i++) {
        const double size = larger(magnitude(s->states[i]), magnitude(s->trial[i]));
        const double scale = s->absolute[i] + s->relative_tolerance * size;
        const double error = (s->end - s->time) * weighted_slope(s, s->error_weights, STAGES, i) / scale;
        sum += error * error;
    }
    return __builtin_sqrt(sum / s->size);
}

uint32_t evaluate_stages(Stages *s) {
    const int64_t size = s->size;
    const double step = s->end - s->time;
    for (int stage = s->next;;) {
        for (int64_t i = 0; i < size; i++)
            s->point[i] = s->trial[i] = s->states[i] + step * weighted_slope(s, s->point_weights[stage], stage, i);
        const double time = s->nodes[stage] == 1 ? s->end : s->time + s->nodes[stage] * step;
        const uint32_t status = call_model(s, &s->evaluate, time);
        if (status > WORST_PASSED_STATUS) return status;
        for (int64_t i = 0; i < size; i++)
            if (!__builtin_isfinite(s->slopes[stage][i] = s->derivatives[i])) return NOT_FINITE;
        s->next = ++stage;
        if (stage == STAGES) s->error = estimated_error(s);
        if (stage == STAGES || *s->calm != 1) return status;
    }
}
