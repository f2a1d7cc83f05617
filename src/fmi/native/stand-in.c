/* The functions of a stand-in for an FMU. Through these, its calls take the way of real ones. */
#include "../../base/native/kernel.h"

/* Between 0 and 1, and another each time. */
static double any_number(void) {
    static uint32_t state;
    state = 1664525 * state + 1013904223;
    return state * 0x1p-32;
}

KERNEL_EXPORT uint32_t stand_in_idle(void) { return 0; }

/* They must vary, or no input would change an output. */
KERNEL_EXPORT uint32_t stand_in_reals(void *instance, const void *references, uint64_t count, double *values) {
    (void)instance, (void)references;
    for (uint64_t i = 0; i < count; i++) values[i] = any_number();
    return 0;
}

/* The first ones are rough, which shows V8 all that a solver does. The others are as good as 0, and so cheap. */
KERNEL_EXPORT uint32_t stand_in_derivatives(void *instance, double *values, uint64_t count) {
    static uint64_t calls;
    (void)instance;
    const double size = ++calls < 150 ? 1 : 1e-100;
    for (uint64_t i = 0; i < count; i++) values[i] = size * any_number();
    return 0;
}
