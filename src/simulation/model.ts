import type { Expansion } from '../base/expansion';
import type { RowBlock } from '../base/row-block';
import type { Value } from '../base/value';
import type { PortableCall } from '../fmi/calls';
import type { Variable } from '../fmi/description/description';
import type { Reader, Writer } from '../fmi/instance';
import type { Pause } from '../solver/stepper';

/** Why the model stopped: at the limit that it was given, at one of FMI's three events, or at the edge of a band. */
export type StopCause = 'limit' | 'state-event' | 'time-event' | 'step-event' | 'deadband';

export interface Stop {
  time: number;
  cause: StopCause;
}

/** `paused`: call `advance` again. `blocked`: the model cannot look further until it is settled up to `checkpoint`. */
export type Progress = Stop | 'paused' | 'blocked';

/** The model stops when the variable reaches `low` or `high`. Both may be moved after a `commit`. */
export interface Band {
  variable: Variable;
  low: number;
  high: number;
}

/** Continuous inputs that are known functions of time. */
export interface Drive {
  variables: readonly Variable[];
  valuesAt: (time: number) => readonly Value[];
  /** The next time after `time` at which a slope may change. No solver step passes it. */
  nextCorner: (time: number) => number;
}

/**
 * Goes on towards `limit` for as long as nothing happens, makes all of that final, and fills the rows on the way. It gives
 * the same values as the usual cycle, with less work. Returns true if it has only paused, or has filled a row after which
 * no other may follow at once, and which the readers then see. Otherwise it is the turn of `advance`.
 */
export type Strider = (limit: number, pause: Pause) => boolean;

/**
 * A plant model that can look ahead and be called back. Times are model seconds.
 * The cycle is `advance` until it stops or is far enough, perhaps `rewind`, then `commit`, any writes, and `react`.
 * A new model stands before its first `react`, which is also the last moment to make a reader.
 * After a `Failure` the model can only be closed.
 */
export interface Model {
  /** Everything up to here is final. */
  readonly time: number;
  /** The solution is known up to here, and has no event before. */
  readonly reach: number;
  /** The next time that `settle` should be called with, once no input can come before it any more. */
  readonly checkpoint: number;
  /** The time that the model was last asked about, which says where it failed. */
  readonly evaluatedTime: number;
  /** The model has asked to end the simulation. */
  readonly terminated: boolean;
  /** What the user should know of its initialisation. */
  readonly warnings?: readonly string[];

  /** Solves towards `limit`, stopping early at an event, which it leaves unexecuted. The limit holds until `commit`. */
  advance(limit: number, pause: Pause): Progress;
  /**
   * Tells the model that it will not be rewound before `time`. Returns false if it then turns out that the solution
   * ahead does not hold; `advance` gives the new one.
   */
  settle(time: number): boolean;
  /** Returns to `time`, which lies between the last `settle` and `reach`. */
  rewind(time: number): void;
  /**
   * Makes everything up to `reach` final, where the model must be settled. Returns whether it has an event there.
   * That event waits for `react`, so that it sees the inputs of its instant.
   */
  commit(): boolean;
  /**
   * Executes the event of this instant, if one is due or an input was set, until nothing changes. Co-Simulation
   * without an event mode may show its reaction only after its next step.
   */
  react(): void;

  /** Lets the readers see a time between the last `settle` and `reach`. Absent where it cannot interpolate. */
  preview?(time: number): void;

  /** For a run that never goes back, and that records only these numbers. It is made like a reader, after `drive`. */
  strider?(variables: readonly Variable[], rows: RowBlock, calm: Int32Array): Strider | undefined;

  /** Co-Simulation: `listener` is called whenever the readers see the end of a step, which a later one may replace. */
  observe?(listener: (time: number) => void): void;

  reader(variables: readonly Variable[]): Reader;
  /** Sets inputs, and moves no discrete state. */
  writer(variables: readonly Variable[]): Writer;
  /** `discrete` are the variables whose changes matter, for a model that does not announce its events. */
  watch(bands: readonly Band[], discrete: readonly Variable[]): void;
  /** In place of `watch`, for a run that never goes back: stops at those bands whose crossings output derivatives foresee. */
  foresee?(bands: readonly Band[]): void;
  drive(drive: Drive): void;
  close(): void;
}

/** What Co-Simulation offers between two of its steps. Like a reader, each function must be made before the first `react`. */
export interface Stepping extends Pick<Member, 'reader' | 'fixedStep'> {
  /** Where its last step ended. */
  readonly position: number;
  /** Gives the derivatives of an output there, up to this order or the FMU's own. Undefined if it has none. */
  derivativeReader(variable: Variable, order: number): (() => readonly Value[]) | undefined;
  /** In each step, these inputs follow the polynomials that `coursesOf` gives for it, expanded at its start. */
  follow(variables: readonly Variable[], coursesOf: (start: number, end: number) => Expansion[]): void;
  /**
   * Goes towards `limit` up to the FMU's next step, and returns that as a call for another thread, if it can. Once the
   * call has its answer, `advance` must follow with the same limit.
   */
  portableStep(limit: number): PortableCall | undefined;
}

/** One FMU of a system within an instant, whose event the system can take one update at a time. */
export interface Part extends Pick<Model, 'terminated' | 'react' | 'reader' | 'writer' | 'watch' | 'drive'> {
  /** Its own event is due, an input was set, or its last update asked for another. */
  readonly needsUpdate: boolean;
  /** Absent for Model Exchange. */
  readonly stepping?: Stepping;
  /** Updates the discrete states once. `react` must still follow. */
  update(): void;
}

/** A model that a system moves through time: that of one FMU, or of several that are solved as one. */
export interface Member extends Model, Part {
  /** The time event that it has announced. */
  readonly nextEventTime: number;
  /** Present if it moves only in steps of this length. Between two of them it holds its values, and its inputs wait. */
  readonly fixedStep?: number;
}
