// A stride is a run of steps that the kernel takes and completes, while nothing unusual happens.
import type { NativeCall } from '../base/native-call';
import type { RowBlock, RowValues } from '../base/row-block';

/** What the kernel does with a step besides solving it. All calls get a time, and the first of each list takes the states from the `NativeOde`'s point. */
export interface StrideTasks {
  rows: RowBlock;
  /** For each row that lies within the step. A discard does not keep the next from being made. */
  rowCalls: readonly NativeCall[];
  values: RowValues;
  /** At the step's end. */
  completingCalls: readonly NativeCall[];
  /** Eight bytes, in which those may leave something other than 0. */
  requests: Int32Array;
}

/**
 * - `break`: it has paused, or filled a row after which no other may follow at once. It can go on.
 * - `unusual`: the next step is for `step`.
 * - `request`: completing the last step has left one.
 * - `refusal`: a call that was to complete it was discarded.
 */
export type StrideEnd = 'break' | 'unusual' | 'request' | 'refusal';

/** `time` and `states` are where its last step has ended. */
export interface Stride {
  end: StrideEnd;
  time: number;
  states: Float64Array;
}
