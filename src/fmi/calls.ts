// Calls into an FMU as things, for those who make them together or elsewhere.

/** Calls that stand ready to be made again and again. */
export interface Calls {
  /** Those that take a time get this one. Returns false, and makes no further call, if one is discarded. */
  run(time?: number): boolean;
  /** These and then others, of any FMUs. */
  followedBy(others: readonly Calls[]): Calls;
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
