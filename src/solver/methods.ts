import { Auto } from './auto';
import { Bdf } from './bdf';
import { Cvode } from './cvode';
import { Dopri5 } from './dopri5/dopri5';
import { euler, FixedStep, rk4 } from './fixed-step';
import type { Method } from './settings';
import type { Ode, Stepper, StepperOptions } from './stepper';

const methods: Record<Method, (ode: Ode, options: StepperOptions) => Stepper> = {
  auto: (ode, options) => new Auto(ode, options),
  dopri5: (ode, options) => new Dopri5(ode, options),
  bdf: (ode, options) => new Bdf(ode, options),
  rk4: (ode, options) => new FixedStep(ode, options, rk4),
  euler: (ode, options) => new FixedStep(ode, options, euler),
  'cvode-adams': (ode, options) => new Cvode(ode, options, 'adams'),
  'cvode-bdf': (ode, options) => new Cvode(ode, options, 'bdf'),
};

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
