import { Failure } from '../base/failure';
import type { Value } from '../base/value';
import type { Variable } from '../fmi/description';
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
}

/**
 * A plant model that can look ahead and be called back. Times are model seconds.
 * The cycle is `advance` until it stops or is far enough, perhaps `rewind`, then `commit`, then reads and writes.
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
  /** The time event that a Co-Simulation FMU has announced. */
  readonly nextEventTime?: number;
  /** It moves only in steps of one length, and holds its values between them. */
  readonly hasFixedStep: boolean;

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
   * Makes everything up to `reach` final, and executes a pending event. Returns whether there was one.
   * The model must be settled up to `reach`. With `leavesEvent`, a write must follow, and the event is a part of that.
   */
  commit(leavesEvent?: boolean): boolean;

  /** Lets the readers see a time between the last `settle` and `reach`, in a model that does not look ahead. Absent where it cannot interpolate. */
  preview?(time: number): void;

  reader(variables: readonly Variable[]): Reader;
  /** Each write is an event. The model has reacted when it returns, unless it can do so only in its next step. */
  writer(variables: readonly Variable[]): Writer;
  /** `discrete` are the variables whose changes matter, for a model that does not announce its events. */
  watch(bands: readonly Band[], discrete: readonly Variable[]): void;
  drive(drive: Drive): void;
  close(): void;
}

/** Fails a model that gives NaN for one of these variables. */
export function requireNumbers(variables: readonly Variable[], values: readonly Value[]): void {
  for (let i = 0; i < variables.length; i++) {
    const value = values[i];
    if (Array.isArray(value) ? value.some(Number.isNaN) : Number.isNaN(value))
      throw new Failure(`The model's value of '${variables[i]!.name}' is NaN.`);
  }
}
