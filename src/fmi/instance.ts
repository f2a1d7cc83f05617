import { Failure } from '../base/failure';
import type { Value } from '../base/value';
import type { Variable } from './description';

/** The FMU refused a call. The instance can then only be closed. */
export class FmuError extends Failure {}

export interface Assignment {
  variable: Variable;
  value: Value;
}

export interface Experiment {
  start: number;
  /** The model is never asked for a later time. */
  stop?: number;
  tolerance: number;
  values: Assignment[];
}

/** Fills `into` with the current values, in the order of the variables that it was made for. */
export type Reader = (into: Value[]) => void;
export type Writer = (values: readonly Value[]) => void;

/** An initialised FMU of any version. Every call may throw an `FmuError`. */
export interface Instance {
  reader(variables: readonly Variable[]): Reader;
  writer(variables: readonly Variable[]): Writer;
  /** Terminates and frees the instance, as far as the standard allows after what has happened. */
  close(): void;
}

export interface DiscreteUpdate {
  /** The event is not over: `update` must be called again. */
  again: boolean;
  terminate: boolean;
  nextEventTime: number | undefined;
}

/**
 * Model Exchange. It starts in event mode. An event is `enterEventMode`, any writes, `update` until it is over,
 * and `enterContinuousTimeMode`. Between events, time may go back, but never before a completed step or an event.
 */
export interface ModelExchange extends Instance {
  readonly stateCount: number;
  readonly indicatorCount: number;
  readonly needsCompletedSteps: boolean;
  /** This and the next two return false if the FMU cannot be evaluated at these states, but may be at others. */
  setPoint(time: number, states: Float64Array): boolean;
  getDerivatives(into: Float64Array): boolean;
  getIndicators(into: Float64Array): boolean;
  getStates(into: Float64Array): void;
  getNominals(into: Float64Array): void;
  completeStep(): 'continue' | 'event' | 'terminate';
  enterEventMode(): void;
  update(): DiscreteUpdate;
  enterContinuousTimeMode(): void;
}
