import { Failure } from '../base/failure';
import type { NativeCall } from '../base/native-call';
import type { Segment } from './segment';
import type { Stride, StrideTasks } from './stride';

/** x' = f(t, x) */
export interface Ode {
  readonly size: number;
  /** Returns false if f is undefined at this point. The stepper then tries a shorter step. */
  derivatives(time: number, states: Float64Array, into: Float64Array): boolean;
  /** ∂f/∂x times `seed`, at the point that was evaluated last. */
  readonly directionalDerivative?: (seed: Float64Array, into: Float64Array) => boolean;
  readonly native?: NativeOde;
}

/** f for the kernel: `evaluate` takes the states from `point`, and leaves their derivatives in `slopes`. */
export interface NativeOde {
  evaluate: NativeCall;
  point: Float64Array;
  slopes: Float64Array;
  /** Must be told the time of the kernel's last call, before its status is judged. The vectors are those of a step's last evaluation. */
  noteCalls(time: number, states: Float64Array, derivatives: Float64Array): void;
}

export interface StepperOptions {
  relativeTolerance: number;
  /** For a state whose nominal value is 1. */
  absoluteTolerance: number;
  maxStep: number;
}

/** Asked between two evaluations of the model. True makes the solver return, to go on later. */
export interface Pause {
  (): boolean;
  /** While its only element is 1, there is no need to ask. Another thread may clear it. */
  readonly calm?: Int32Array;
}

/** The solution cannot be continued from `time`. Nothing is wrong with the model before it. */
export class SolverFailure extends Failure {
  constructor(
    message: string,
    readonly time: number,
  ) {
    super(message);
  }
}

/** One method of solving an ODE. `restart` comes first, and again after every jump of the states or of f. */
export interface Stepper {
  /**
   * Evaluates nothing, and drops a step that was paused. With `isSmooth` nothing has jumped: the point lies inside the
   * last step, so what that step has shown of the model still holds.
   */
  restart(time: number, states: Float64Array, nominals: Float64Array, isSmooth?: boolean): void;
  /**
   * Takes one step that ends at or before `limit`, never evaluates f after `limit`, and describes the step in `into`.
   * Returns false if it paused; the next call, with the same limit, goes on where it was.
   * It leaves the vectors of its last evaluation as they are.
   */
  step(limit: number, pause: Pause, into: Segment): boolean;
  /**
   * Goes on as `step` would, for as long as the steps end before `limit`, and has the kernel do `tasks` for each. Those
   * must always be the same. Undefined if it cannot do that now.
   */
  stride?(limit: number, pause: Pause, tasks: StrideTasks): Stride | undefined;
}

export function cannotGoOn(time: number, isDefined: boolean): SolverFailure {
  const cause = isDefined ? 'no step is short enough for the tolerance' : 'a derivative is NaN or undefined';
  return new SolverFailure(`The solver cannot go on: ${cause}.`, time);
}

/** A step over which the states change by about a hundredth. */
export function firstStep(
  states: Float64Array,
  slope: Float64Array,
  absolute: Float64Array,
  { relativeTolerance }: StepperOptions,
): number {
  let [size, speed] = [0, 0];
  for (let i = 0; i < states.length; i++) {
    const scale = absolute[i]! + relativeTolerance * Math.abs(states[i]!);
    size += (states[i]! / scale) ** 2;
    speed += (slope[i]! / scale) ** 2;
  }
  return size < 1e-10 || speed < 1e-10 ? 1e-6 : 0.01 * Math.sqrt(size / speed);
}

/** The shortest step that still moves the time reliably. */
export function shortestStep(time: number): number {
  return Math.max(16 * Number.EPSILON * Math.abs(time), 1e-100);
}
