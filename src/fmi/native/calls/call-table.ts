/*
 * koffi takes 30 ns for a call, and up to 40 ns more for each argument. That is several times what a small FMU needs for
 * its answer. So calls that are made again and again stand ready in a table, and koffi only starts the loop in call-table.c.
 */
import { addressOf, kernel } from '../../../base/native/kernel';
import { symbolAddress } from '../c-runtime';

/** The places in a `Table` and in a `Call`, in cells of eight bytes. */
const [stoppedAtCell, headSize] = [2, 3];
const [wordsAt, worstAt, callSize] = [1, 7, 8];

const runTable = kernel?.func('uint32_t run_table(void *)') as ((table: bigint) => number) | undefined;

/** Whether this system has the loop. */
export const hasCallTables = kernel !== undefined;

/** The address of one of the file's other functions. */
export const tableFunction = (name: 'run_table_with' | 'repeat_table'): bigint => symbolAddress(kernel!, name);

interface TableCall {
  address: bigint;
  /** Up to six. What they point to must outlive the table. */
  words: readonly bigint[];
  /** Otherwise a status that is worse than a warning ends the run. */
  ignoresStatus?: boolean;
}

export class CallTable {
  readonly address: bigint;
  private readonly head: Float64Array;

  constructor(calls: readonly TableCall[]) {
    const cells = new BigUint64Array(headSize + calls.length * callSize + 1);
    for (const [i, { address, words, ignoresStatus }] of calls.entries()) {
      const start = headSize + i * callSize;
      cells[start] = address;
      cells.set(words, start + wordsAt);
      cells[start + worstAt] = ignoresStatus ? 0xffff_ffffn : 1n;
    }
    this.head = new Float64Array(cells.buffer, 0, headSize);
    this.address = addressOf(cells);
  }

  /** The doubles are for each call that takes any. Returns the status of the last call that was made. */
  run(first: number, second: number): number {
    this.head[0] = first;
    this.head[1] = second;
    return runTable!(this.address);
  }

  /** After a run that returned more than a warning: the index of that call. */
  get stoppedAt(): number {
    return this.head[stoppedAtCell]!;
  }
}
