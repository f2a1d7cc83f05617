import { compileFunction } from 'node:vm';
import type { NativeCall } from '../../../base/native-call';
import { addressOf } from '../../../base/native/kernel';
import type { Calls } from '../../calls';
import { status } from '../logging/log';
import { CallTable, hasCallTables, tableFunction } from './call-table';

/** An address, a count, a flag, or an array that the function gets a pointer to. */
export type Argument = bigint | number | boolean | ArrayBufferView;

/** A function of an FMU that returns a status, with the arguments that it gets each time. */
export interface Call {
  name: string;
  instance: bigint;
  /** So many doubles follow the instance. All calls of a list get the same. */
  doubles?: 1 | 2;
  /** Up to five, which come last. */
  rest?: readonly Argument[];
  /** It may answer with a discard. */
  mayDiscard?: boolean;
}

/** What a list needs of the FMU's binary. */
export interface Callee {
  /** Undefined if the function must be called through `bind`. */
  addressOf(name: string): bigint | undefined;
  bind(name: string, parameters: string[]): (...args: unknown[]) => number;
  check(returned: number, name: string): void;
}

export type AddressedCall = Call & { callee: Callee };

const isPassed = (returned: number): boolean => returned === status.ok || returned === status.warning;

export const wordOf = (argument: Argument): bigint =>
  typeof argument === 'object' ? addressOf(argument) : BigInt(argument);

function typeOf(argument: Argument): string {
  return typeof argument === 'boolean' ? 'bool' : typeof argument === 'number' ? 'size_t' : 'void *';
}

type BoundCall = (first: number, second: number) => number;

/** V8 calls an addon twice as fast from a place that has never called another, so each call gets a function of its own. */
function bound({ callee, name, instance, doubles, rest = [] }: AddressedCall): BoundCall {
  const given = ['first', 'second'].slice(0, doubles ?? 0);
  const call = callee.bind(name, ['void *', ...given.map(() => 'double'), ...rest.map(typeOf)]);
  const names = rest.map((_, i) => `rest${i}`);
  const args = ['instance', ...given, ...names];
  const make = compileFunction(`return (first, second) => call(${args.join()});`, ['call', 'instance', ...names]);
  return (make as (...values: unknown[]) => BoundCall)(call, instance, ...rest);
}

/** Does the work of a `CallTable` on any system, with one call of koffi for each. */
class BoundCalls {
  stoppedAt = 0;
  private readonly calls: BoundCall[];

  constructor(calls: readonly AddressedCall[]) {
    this.calls = calls.map(bound);
  }

  run(first: number, second: number): number {
    let returned: number = status.ok;
    for (let i = 0; i < this.calls.length && isPassed(returned); i++) {
      returned = this.calls[i]!(first, second);
      this.stoppedAt = i;
    }
    return returned;
  }
}

function tableOf(calls: readonly AddressedCall[]): CallTable | undefined {
  const found = calls.flatMap(({ callee, name, instance, rest = [] }) => {
    const address = callee.addressOf(name);
    return address === undefined ? [] : { address, words: [instance, ...rest.map(wordOf)] };
  });
  return found.length === calls.length ? new CallTable(found) : undefined;
}

/** One or more calls that are made together, again and again, as cheaply as this system allows. */
export class CallList implements Calls {
  private readonly prepared: CallTable | BoundCalls;

  /** `calls` also keeps their arrays alive. */
  constructor(private readonly calls: readonly AddressedCall[]) {
    this.prepared = (hasCallTables ? tableOf(calls) : undefined) ?? new BoundCalls(calls);
  }

  followedBy(others: readonly CallList[]): CallList {
    return new CallList([this, ...others].flatMap(({ calls }) => calls));
  }

  /** Makes the calls in their order, up to one that fails. Returns false if that is a discard which may happen, and else throws. */
  run(first = 0, second = 0): boolean {
    return this.judge(this.prepared.run(first, second));
  }

  get native(): NativeCall | undefined {
    const { prepared } = this;
    if (!(prepared instanceof CallTable)) return undefined;
    return { address: tableFunction('run_table_with'), context: prepared.address, judge: (it) => this.judge(it) };
  }

  private judge(returned: number): boolean {
    if (isPassed(returned)) return true;
    const { callee, name, mayDiscard } = this.calls[this.prepared.stoppedAt]!;
    if (!mayDiscard || returned !== status.discard) callee.check(returned, name);
    return false;
  }
}
