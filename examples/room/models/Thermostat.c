#include "shell.h"

/* How far the temperature is past the threshold at which the heater switches next. */
static double excess(const Model *thermostat) {
    double error = thermostat->T - thermostat->setPoint;
    return (thermostat->heater ? error : -error) - thermostat->band / 2;
}

static void indicators(Shell *shell, Model *thermostat, double *values) {
    (void)shell;
    values[0] = excess(thermostat);
}

static void update(Shell *shell, Model *thermostat) {
    (void)shell;
    if (excess(thermostat) > 0) thermostat->heater = !thermostat->heater;
}

const ShellHooks hooks = {.indicators = indicators, .update = update};
