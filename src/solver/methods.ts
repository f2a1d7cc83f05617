import { Dopri5 } from './dopri5';
import type { Ode, Stepper, StepperOptions } from './stepper';

const methods = {
  dopri5: (ode, options) => new Dopri5(ode, options),
} satisfies Record<string, (ode: Ode, options: StepperOptions) => Stepper>;

export type Method = keyof typeof methods;
export const methodNames = Object.keys(methods) as [Method, ...Method[]];

/** With no states to solve for, only time passes. */
function timeStepper({ maxStep }: StepperOptions): Stepper {
  let time = 0;
  return {
    restart(start) {
      time = start;
    },
    step(limit, _pause, into) {
      const start = time;
      time = time + maxStep * (1 + 1e-9) >= limit ? limit : time + maxStep;
      into.describe(start, time, 0, into.final);
      return true;
    },
  };
}

export function createStepper(method: Method, ode: Ode, options: StepperOptions): Stepper {
  return ode.size === 0 ? timeStepper(options) : methods[method](ode, options);
}
