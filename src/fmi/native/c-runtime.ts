import type { LibraryHandle, TypeObject } from 'koffi';
import { koffi } from '../../base/native/koffi';

const isWindows = process.platform === 'win32';
const runtime = koffi.load(isWindows ? 'msvcrt.dll' : null);
const snprintf = runtime.func(`int ${isWindows ? '_snprintf' : 'snprintf'}(void *, size_t, const char *, ...)`);

/**
 * The variadic logger reads stack slots that its caller may not have. Under a shallow frame they lie in the page above
 * koffi's stack, which can be read elsewhere, but is only reserved on Windows.
 */
function commitPageAboveStack(): void {
  const kernel = koffi.load('kernel32.dll');
  const [low, high] = [new BigUint64Array(1), new BigUint64Array(1)];
  const [page, commit, readWrite] = [4096, 0x1000, 4];
  kernel.func('void GetCurrentThreadStackLimits(void *, void *)')(low, high);
  kernel.func('void *VirtualAlloc(uint64_t, size_t, uint32_t, uint32_t)')(high[0], page, commit, readWrite);
}

if (isWindows) commitPageAboveStack();

export const globalAddress = (name: string): bigint => symbolAddress(runtime, name);

/** The addresses that FMI 1 and 2 want as their memory callbacks. */
export const calloc = globalAddress('calloc');
export const free = globalAddress('free');

/** koffi unloads a library whose handle is collected. */
const libraries: LibraryHandle[] = [];

/** It stays until the process ends. A symbol that the library needs but never calls may be missing. */
export function loadLibrary(path: string, options: { deep: boolean; global?: boolean }): LibraryHandle {
  return (libraries[libraries.length] = koffi.load(path, { lazy: true, ...options }));
}

/** A function of the C runtime, or of a library that was loaded globally. */
export function globalFunction(prototype: string): (...args: unknown[]) => unknown {
  return runtime.func(prototype);
}

export function readString(address: bigint): string {
  return address === 0n ? '' : koffi.decode.string(address);
}

export function readBytes(address: bigint, length: number): Uint8Array {
  return length === 0
    ? new Uint8Array()
    : (koffi.decode(address, koffi.array('uint8_t', length, 'Typed')) as Uint8Array);
}

/** Sets the C `bool` at this address to false. */
export function clearFlag(address: bigint): void {
  koffi.encode(address, 'bool', false);
}

export function symbolAddress(library: LibraryHandle, name: string): bigint {
  return koffi.address(library.symbol(name));
}

export function functionAt(address: bigint, result: string, parameters: string[]): (...args: unknown[]) => unknown {
  return koffi.decode(address, koffi.proto(result, parameters)) as (...args: unknown[]) => unknown;
}

/** The type of a struct of these addresses, for passing it by value. */
export function addressStruct(members: Record<string, bigint>): TypeObject {
  return koffi.struct(Object.fromEntries(Object.keys(members).map((name) => [name, 'uint64_t'])));
}

const kept: BigUint64Array[] = [];

/** A struct of addresses that an FMU may point to until the process ends. */
export function keptAddresses(addresses: bigint[]): BigUint64Array {
  return (kept[kept.length] = BigUint64Array.from(addresses));
}

/** The address of a C function that returns nothing and calls `target`. It stays valid until the process ends. */
export function callback(parameters: string[], target: (...args: never[]) => void): bigint {
  return koffi.register(target, koffi.pointer(koffi.proto('void', parameters)));
}

/** Formats one number with one conversion of C's `printf`. */
export function formatNumber(conversion: string, value: number | bigint): string {
  const text = Buffer.alloc(512);
  snprintf(text, text.length - 1, conversion, typeof value === 'number' ? 'double' : 'uint64_t', value);
  return text.toString('latin1', 0, text.indexOf(0));
}
