/*
 * The kernel is a small library of C loops that call an FMU several times for one call of koffi. Each of its files lies
 * beside the TypeScript that uses it. It is built only for Linux on x64, and all that uses it can do without.
 */
import type { LibraryHandle } from 'koffi';
import { koffi } from './koffi';

function loadKernel(): LibraryHandle | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    // package.json says where it is, for the sources and the bundles alike.
    return koffi.load(require.resolve('#kernel'));
  } catch {
    // The package was built without a C compiler, or on another system.
    return undefined;
  }
}

export const kernel = loadKernel();

/** It holds as long as the array lives. A short array lies among V8's objects, which move, until its buffer is asked for. */
export const addressOf = (array: ArrayBufferView): bigint => koffi.address(array.buffer) + BigInt(array.byteOffset);
