import { performance } from 'node:perf_hooks';
import type { PortableCall } from '../../calls';
import { functionAt } from '../c-runtime';

const state = { open: 1, taken: 2, done: 3 };
/** The places in a call's entry, in cells of eight bytes. */
const at = { address: 0, words: 1, time: 7, step: 8, status: 9, duration: 10 };
const [wordCount, entrySize] = [6, 11];
/** On Linux, words and doubles travel in registers of their own, so this fits the step of every version of FMI. */
const parameters = ['double', 'double', ...Array<string>(wordCount).fill('uint64_t')];

export interface BoardMemory {
  /** The count of postings, and then the state of each entry. */
  states: Int32Array;
  entries: SharedArrayBuffer;
}

export function boardMemory(capacity: number): BoardMemory {
  return {
    states: new Int32Array(new SharedArrayBuffer(4 * (1 + capacity))),
    entries: new SharedArrayBuffer(8 * entrySize * capacity),
  };
}

/**
 * Steps that wait for a thread, as one thread sees them. Whichever is free takes the next, the one that posted them
 * too. So no step waits for a thread that is still starting, or that has no core.
 */
export class StepBoard {
  private readonly postings: Int32Array;
  private readonly states: Int32Array;
  private readonly words: BigUint64Array;
  private readonly numbers: Float64Array;
  private readonly functions = new Map<bigint, (...args: unknown[]) => unknown>();

  constructor({ states, entries }: BoardMemory) {
    [this.postings, this.states] = [states.subarray(0, 1), states.subarray(1)];
    [this.words, this.numbers] = [new BigUint64Array(entries), new Float64Array(entries)];
  }

  /** They are taken in this order. */
  post(calls: readonly PortableCall[]): void {
    for (const [entry, { address, words, time, step }] of calls.entries()) {
      const start = entry * entrySize;
      this.words[start + at.address] = address;
      this.words.set(words, start + at.words);
      this.numbers[start + at.time] = time;
      this.numbers[start + at.step] = step;
      Atomics.store(this.states, entry, state.open);
    }
    Atomics.add(this.postings, 0, 1);
    Atomics.notify(this.postings, 0, calls.length);
  }

  /** Returns when all that were posted have their answers, with the milliseconds that each took. */
  collect(calls: readonly PortableCall[]): number[] {
    this.takeOpenSteps();
    return calls.map((call, entry) => {
      while (Atomics.load(this.states, entry) !== state.done) Atomics.wait(this.states, entry, state.taken);
      call.answer(this.numbers[entry * entrySize + at.status]!);
      return this.numbers[entry * entrySize + at.duration]!;
    });
  }

  /** The life of a further thread. */
  serve(): never {
    for (;;) {
      const seen = Atomics.load(this.postings, 0);
      this.takeOpenSteps();
      Atomics.wait(this.postings, 0, seen);
    }
  }

  private takeOpenSteps(): void {
    const { states } = this;
    for (let entry = 0; entry < states.length; entry++) {
      if (Atomics.compareExchange(states, entry, state.open, state.taken) !== state.open) continue;
      this.take(entry * entrySize);
      Atomics.store(states, entry, state.done);
      Atomics.notify(states, entry);
    }
  }

  private take(start: number): void {
    const { words, numbers, functions } = this;
    const address = words[start + at.address]!;
    if (!functions.has(address)) functions.set(address, functionAt(address, 'int', parameters));
    const rest = words.subarray(start + at.words, start + at.words + wordCount);
    const began = performance.now();
    const status = functions.get(address)!(numbers[start + at.time], numbers[start + at.step], ...rest);
    numbers[start + at.status] = status as number;
    numbers[start + at.duration] = performance.now() - began;
  }
}
