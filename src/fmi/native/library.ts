import type { LibraryHandle, TypeObject } from 'koffi';
import { FmuError } from '../instance';
import { symbolAddress } from './c-runtime';
import { CallList, type Call } from './calls/call-list';
import { loadBinary } from './loading/load-binary';
import { status, statusNames, type ModelLog } from './logging/log';
import { standInAddress, standInFunction } from './stand-in';

export type NativeFunction<Result = number> = (...args: unknown[]) => Result;

type Parameter = string | TypeObject;

interface Found {
  symbol: string;
  address: bigint;
}

function lookUp(handle: LibraryHandle, symbol: string): Found | undefined {
  try {
    return { symbol, address: symbolAddress(handle, symbol) };
  } catch {
    return undefined;
  }
}

/** An FMU's binary, and the statuses that its functions have returned. */
export class Library {
  private readonly handle: LibraryHandle | undefined;
  private readonly found = new Map<string, Found | undefined>();
  /** After `error` an instance may only be freed, and after `fatal` not even that. */
  failure: 'error' | 'fatal' | undefined;

  constructor(
    /** Undefined for a stand-in. */
    path: string | undefined,
    private readonly fmuName: string,
    readonly identifier: string,
    private readonly log: ModelLog,
  ) {
    this.handle = path === undefined ? undefined : loadBinary(path, fmuName);
  }

  /** The function, if the binary has it with or without the model's prefix. */
  optional<Result = number>(name: string, parameters: Parameter[], result = 'int'): NativeFunction<Result> | undefined {
    if (!this.handle) return standInFunction(name, parameters, result) as NativeFunction<Result>;
    const symbol = this.find(name)?.symbol;
    return symbol === undefined ? undefined : (this.handle.func(symbol, result, parameters) as NativeFunction<Result>);
  }

  addressOf(name: string): bigint | undefined {
    return this.handle ? this.find(name)?.address : standInAddress(name);
  }

  private find(name: string): Found | undefined {
    const { handle, found } = this;
    if (handle && !found.has(name))
      found.set(name, lookUp(handle, `${this.identifier}_${name}`) ?? lookUp(handle, name));
    return found.get(name);
  }

  /** For what is called at every step. */
  callList(...calls: Call[]): CallList {
    return new CallList(calls.map((call) => ({ ...call, callee: this })));
  }

  /** A function that the binary lacks is an error only once it is called. */
  bind<Result = number>(name: string, parameters: Parameter[], result = 'int'): NativeFunction<Result> {
    return (
      this.optional<Result>(name, parameters, result) ??
      (() => {
        this.failure ??= 'error';
        throw new FmuError(`The binary of ${this.fmuName} lacks the function ${name}. Export it again.`);
      })
    );
  }

  /** Binds a function whose first parameter is the instance, and that throws unless it succeeds. */
  checked(name: string, instance: bigint, parameters: string[] = []): NativeFunction<void> {
    const call = this.bind(name, ['void *', ...parameters]);
    return (...args) => this.check(call(instance, ...args), name);
  }

  check(returned: number, name: string): void {
    if (returned === status.ok || returned === status.warning) return;
    this.fail(`${name} returned ${statusNames[returned] ?? returned}`, returned === status.fatal);
  }

  /** For calls that may be discarded: false if this one was. */
  accepted(returned: number, name: string): boolean {
    if (returned === status.discard) return false;
    this.check(returned, name);
    return true;
  }

  fail(what: string, fatal = false): never {
    this.failure = fatal ? 'fatal' : 'error';
    const said = this.log.lastProblem;
    throw new FmuError(
      `${this.fmuName} failed: ${what}${said ? `. It logged: ${said}` : ', and it logged no reason.'}`,
    );
  }
}
