import type { Value } from '../../base/value';
import type { Variable } from '../../fmi/description/description';
import type { Writer } from '../../fmi/instance';

/** The newest values for one writer. */
interface Write {
  write: Writer;
  values: Value[];
  isWaiting: boolean;
}

/** Inputs that have been set, but that a Co-Simulation FMU cannot take yet. */
export class WaitingInputs {
  /** The first `count` wait, in the order in which they came. */
  private readonly queue: Write[] = [];
  private count = 0;

  get isEmpty(): boolean {
    return this.count === 0;
  }

  /** Keeps values for `write`. They replace those that wait for it, except that no tick of a clock is taken back. */
  writer(variables: readonly Variable[], write: Writer): Writer {
    const isClock = variables.map(({ storage }) => storage === 'Clock');
    const own: Write = { write, values: [], isWaiting: false };
    return (values) => {
      for (let i = 0; i < isClock.length; i++)
        own.values[i] = isClock[i] && !values[i] ? own.isWaiting && own.values[i]! : values[i]!;
      if (own.isWaiting) {
        this.queue.splice(this.queue.indexOf(own), 1);
        this.count--;
      }
      own.isWaiting = true;
      this.queue[this.count++] = own;
    };
  }

  deliver(): void {
    for (let i = 0; i < this.count; i++) {
      const waiting = this.queue[i]!;
      waiting.isWaiting = false;
      waiting.write(waiting.values);
    }
    this.count = 0;
  }
}
