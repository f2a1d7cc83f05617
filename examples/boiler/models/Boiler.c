#include <math.h>

#include "shell.h"

#define PI 3.14159265358979323846
#define WATER_HEAT 4186.0 /* J/(kg K) */

/* A shower runs from each of these times to the next. */
static const double showers[] = {0, 600, 9 * 3600, 9 * 3600 + 600, INFINITY};

static bool derivatives(Shell *shell, Model *m) {
    (void)shell;
    double capacity = PI * m->radius * m->radius * m->height * 1000 * WATER_HEAT;
    double conductance = 2 * PI * m->conductivity * m->height / log(1 + m->insulation / m->radius);
    double losses = conductance * (m->temperature - m->ambient) + m->flow * WATER_HEAT * (m->temperature - m->coldWater);
    m->der_temperature = (m->power - losses) / capacity;
    m->der_energy = m->power;
    return true;
}

/* How far the water is past the temperature at which the heater switches next. */
static double excess(const Model *m) {
    double error = m->temperature - (m->boost ? m->boostedSetPoint : m->setPoint);
    return (m->power > 0 ? error : -error) - m->band / 2;
}

static void indicators(Shell *shell, Model *m, double *values) {
    (void)shell;
    values[0] = excess(m);
}

static void update(Shell *shell, Model *m) {
    int next = 0;
    while (showers[next] <= shell->time) next++;
    m->flow = next % 2 ? m->shower : 0;
    shell->next_event_time = showers[next];
    if (excess(m) > 0) m->power = m->power > 0 ? 0 : m->heater;
}

const ShellHooks hooks = {.derivatives = derivatives, .indicators = indicators, .update = update};
