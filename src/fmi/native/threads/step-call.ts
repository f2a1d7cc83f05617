import type { NativeCall } from '../../../base/native-call';
import type { PortableCall } from '../../calls';
import { wordOf, type Argument, type CallList } from '../calls/call-list';
import type { Library } from '../library';

/** An FMU's `doStep`, which another thread or the kernel may have called by the time that it is run. */
export class StepCall {
  private readonly list: CallList;
  private made: { time: number; step: number; status: number } | undefined;

  /** `rest` are the arguments after the time and the step. */
  constructor(
    private readonly library: Library,
    private readonly name: string,
    private readonly instance: bigint,
    private readonly rest: readonly Argument[],
  ) {
    this.list = library.callList({ name, instance, doubles: 2, rest, mayDiscard: true });
  }

  /** Undefined if the binary lacks the function, of which `run` will tell. */
  portable(time: number, step: number): PortableCall | undefined {
    const address = this.library.addressOf(this.name);
    if (address === undefined) return undefined;
    const words = [this.instance, ...this.rest.map(wordOf)];
    return { address, words, time, step, answer: (status) => this.noteMade(time, step, status) };
  }

  get native(): NativeCall | undefined {
    return this.list.native;
  }

  /** The next `run` only answers with this status. */
  noteMade(time: number, step: number, status: number): void {
    this.made = { time, step, status };
  }

  /** Returns false if the step was discarded. */
  run(time: number, step: number): boolean {
    const { made } = this;
    if (!made) return this.list.run(time, step);
    this.made = undefined;
    if (made.time !== time || made.step !== step) throw new Error('Another step was taken than the one that is due.');
    return this.library.accepted(made.status, this.name);
  }
}
