import type { Expansion } from '../base/expansion';
import { Failure } from '../base/failure';
import type { RowBlock } from '../base/row-block';
import type { Value } from '../base/value';
import type { Doubles, PortableCall, PreparedCompletion, PreparedEquations, RowSteps } from './calls';
import type { Variable } from './description/description';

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
  /** Relative. Where it is absent, Co-Simulation keeps to its own. */
  tolerance?: number;
  values: Assignment[];
  /** What the FMU calls itself. Default: the name of its binary. */
  instanceName?: string;
  /** Co-Simulation will be given polynomials for its inputs. */
  interpolates?: boolean;
  /** Other threads may take the steps of Co-Simulation, if its binary allows that. */
  sharesThreads?: boolean;
  /** The debug messages to switch on. None of them means all. */
  debugLogging?: { categories: string[] };
}

/** Fills `into` with the current values, in the order of the variables that it was made for. A clock's value is its count of ticks. */
export type Reader = (into: Value[]) => void;
/** A clock ticks if its value is true. */
export type Writer = (values: readonly Value[]) => void;

/** An FMU of any version. It starts in Initialization Mode, with its start values set. Every call may throw an `FmuError`. */
export interface Instance {
  /** FMI 1 has no such mode, and shows no value before it is initialised. So there, the first read ends it. */
  isInitialising(): boolean;
  /** Does nothing if it has been left. */
  leaveInitialisation(): void;
  reader(variables: readonly Variable[]): Reader;
  writer(variables: readonly Variable[]): Writer;
  /** The parts of a reader and a writer, for use after initialisation. Undefined unless all are single doubles. */
  doubles?: (variables: readonly Variable[]) => Doubles | undefined;
  /** What the FMU has logged that could explain a refusal, as a sentence; or nothing. */
  explanation(): string;
  /** Terminates and frees the instance, as far as the standard allows after what has happened. */
  close(): void;
}

export interface DiscreteUpdate {
  /** The event is not over: `update` must be called again. */
  again: boolean;
  terminate: boolean;
  nextEventTime: number | undefined;
}

/** An event is `enter`, any writes, `update` until it is over, and `leave`. Leaving Initialization Mode enters one. */
export interface EventMode {
  enter(time: number): void;
  update(): DiscreteUpdate;
  leave(): void;
}

/** The equations of Model Exchange. The calls that return false could not be evaluated at these states, but may be at others. */
export interface ContinuousPart {
  readonly stateCount: number;
  readonly indicatorCount: number;
  /** Every single FMU has them. */
  readonly prepared?: PreparedEquations;
  setPoint(time: number, states: Float64Array): boolean;
  getDerivatives(into: Float64Array): boolean;
  /** `setPoint` and then `getDerivatives`, where that is cheaper as one call. */
  evaluate?(time: number, states: Float64Array, into: Float64Array): boolean;
  getIndicators(into: Float64Array): boolean;
  getStates(into: Float64Array): void;
  getNominals(into: Float64Array): void;
}

/** Between events, time may go back, but never before a completed step or an event. */
export interface ModelExchange extends Instance, ContinuousPart {
  readonly events: EventMode;
  readonly needsCompletedSteps: boolean;
  completeStep(): 'continue' | 'event' | 'terminate';
  /** Every single FMU has it. */
  readonly completion?: PreparedCompletion;
  /** The Jacobian of the derivatives at the current point, times `seed`. Absent where the FMU does not offer it. */
  directionalDerivative?: (seed: Float64Array, into: Float64Array) => boolean;
}

/** Valid until the next step. */
export interface StepOutcome {
  /** The step was refused. `time` is then a hint at how far it could have gone, or NaN. */
  discarded: boolean;
  /** How far the FMU got, if not to the step's end; otherwise NaN. */
  time: number;
  /** Event mode must be entered now. */
  event: boolean;
  terminate: boolean;
}

/** A place for one saved state of an FMU. It is freed with the instance. */
export interface Snapshot {
  save(): void;
  restore(): void;
}

/** Outside an event, nothing may be read between a write and the next step. */
export interface CoSimulation extends Instance {
  /** Absent where the FMU handles its events within its steps. */
  readonly events?: EventMode;
  /** Whether a discarded step may simply be tried again. If not, a snapshot must be restored first. */
  readonly repeatsSteps: boolean;
  /** `isFinal` promises that no state from before `time` will be restored. */
  doStep(time: number, step: number, isFinal: boolean): StepOutcome;
  /** Present if any thread may take a step. Once the call has its answer, `doStep` must follow with the same arguments. */
  portableStep?: (time: number, step: number, isFinal: boolean) => PortableCall | undefined;
  /** Undefined where the kernel cannot take them. It goes on only while the one element of `calm` is 1. */
  rowSteps?(variables: readonly Variable[], rows: RowBlock, calm: Int32Array): RowSteps | undefined;
  /**
   * For inputs that the FMU can interpolate: lets them follow polynomials of this order in the next step. Those are
   * expanded at its start, and their values there must have been written. It counts as a write.
   */
  interpolator(variables: readonly Variable[], order: number): (courses: readonly Expansion[]) => void;
  /** Reads so many derivatives of an output, outside an event. Each is NaN if the FMU declines. */
  derivativeReader(variable: Variable, order: number): Reader;
  /** Absent where the FMU cannot restore its state. */
  snapshot?: () => Snapshot;
}
