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
   * The model must be settled up to `reach`.
   */
  commit(): boolean;

  reader(variables: readonly Variable[]): Reader;
  /** Each write is an event, to which the model has fully reacted when it returns. */
  writer(variables: readonly Variable[]): Writer;
  watch(bands: readonly Band[]): void;
  close(): void;
}

/** Two times that are meant to be one, and differ only by rounding. */
export function sameInstant(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-12 * Math.min(Math.abs(a), Math.abs(b));
}

/** origin + count × interval, without the last digit's noise: the third tenth is 0.3. */
export function gridPoint(origin: number, count: number, interval: number): number {
  const exact = origin + count * interval;
  const rounded = Math.round(exact * 1e9) / 1e9;
  return Math.abs(rounded - exact) <= 4 * Number.EPSILON * (Math.abs(origin) + Math.abs(exact)) ? rounded : exact;
}
