// Calls into an FMU as things, for those who make them together or elsewhere.
import type { NativeCall } from '../base/native-call';

/** Calls that stand ready to be made again and again. */
export interface Calls {
  /** Those that take a time get this one. Returns false, and makes no further call, if one is discarded. */
  run(time?: number): boolean;
  /** These and then others, of any FMUs. */
  followedBy(others: readonly Calls[]): Calls;
  /** Absent where they are made through koffi. */
  readonly native?: NativeCall | undefined;
}

const noCalls: Calls = { run: () => true, followedBy: (others) => joinCalls(others) };

/** One list costs about as much as each of its parts would. */
export function joinCalls([first, ...others]: readonly Calls[]): Calls {
  return first?.followedBy(others) ?? noCalls;
}

/** Single doubles of an FMU, and the calls that move them into or out of `cells`. */
export interface Doubles {
  cells: Float64Array;
  /** The cell of each variable. Aliases share one. */
  offsets: readonly number[];
  get: Calls;
  set: Calls;
}

/** `move` sets a time, and the states from `point`. `derive` gets the derivatives into `slopes`. */
export interface PreparedEquations {
  point: Float64Array;
  slopes: Float64Array;
  move: Calls;
  derive: Calls;
  /** The two in one. */
  evaluate: Calls;
}

/** `call` completes a step of Model Exchange. It leaves in `requests` what the FMU asks for, which must be 0 before. */
export interface PreparedCompletion {
  call: Calls;
  requests: Int32Array;
  /** What those say. */
  outcome(): 'continue' | 'event' | 'terminate';
}

/** A step of Co-Simulation that any thread may take. */
export interface PortableCall {
  address: bigint;
  /** Its arguments besides the time and the step. */
  words: readonly bigint[];
  time: number;
  step: number;
  /** Must get the status that the function has returned. */
  answer(status: number): void;
}

export interface RowCourse {
  /** Where the FMU is. It is moved on, even if a failure is thrown. */
  time: number;
  /** The length that the FMU is told of for each step, if that is not the distance to the row. */
  fixedStep: number | undefined;
  /** No row at this time or later is filled. */
  until: number;
}

/**
 * Takes a final step of Co-Simulation to each next row of a block, and fills that. It ends with
 * - `break` at `until`, at the block's end, after a NaN, or once the run is no longer calm;
 * - `unusual` if the step to the next row is for `doStep`, which must follow. The FMU may have taken it already.
 */
export type RowSteps = (course: RowCourse) => 'break' | 'unusual';
