import type { StepperOptions } from './stepper';

export const methodNames = ['auto', 'dopri5', 'bdf', 'rk4', 'euler', 'cvode-adams', 'cvode-bdf'] as const;

export type Method = (typeof methodNames)[number];

/** These have no error control: every step is `maxStep` long. */
export function hasFixedStep(method: Method): boolean {
  return method === 'euler' || method === 'rk4';
}

export interface SolverSettings extends StepperOptions {
  method: Method;
  /** The longest distance between two looks at the event indicators. */
  eventScan: number;
}
