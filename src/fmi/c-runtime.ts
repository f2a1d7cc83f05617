import koffi, { type LibraryHandle } from 'koffi';

// An FMU's code runs on koffi's stack, whose default is far smaller than the 8 MiB that a C program has.
koffi.config({ sync_stack_size: 2 ** 24 });

const isWindows = process.platform === 'win32';
const runtime = koffi.load(isWindows ? 'msvcrt.dll' : null);
const snprintf = runtime.func(`int ${isWindows ? '_snprintf' : 'snprintf'}(void *, size_t, const char *, ...)`);

/** The addresses that FMI 1 and 2 want as their memory callbacks. */
export const calloc = koffi.address(runtime.symbol('calloc'));
export const free = koffi.address(runtime.symbol('free'));

/** A symbol that the library needs but never calls may be missing. */
export function loadLibrary(path: string): LibraryHandle {
  return koffi.load(path, { lazy: true });
}

export function readString(address: bigint): string {
  return address === 0n ? '' : koffi.decode.string(address);
}

/** Formats one number with one conversion of C's `printf`. */
export function formatNumber(conversion: string, value: number | bigint): string {
  const text = Buffer.alloc(512);
  snprintf(text, text.length - 1, conversion, typeof value === 'number' ? 'double' : 'uint64_t', value);
  return text.toString('latin1', 0, text.indexOf(0));
}
