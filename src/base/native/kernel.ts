/*
 * The kernel is a small library of C loops that call an FMU several times for one call of koffi. Each of its files lies
 * beside the TypeScript that uses it. It is built only for Linux on x64, and all that uses it can do without.
 */
import { join } from 'node:path';
import type { LibraryHandle } from 'koffi';
import { koffi } from './koffi';

/** Tests run this file as it is. */
const bundleFolder = __filename.endsWith('.ts') ? join(__dirname, '../../../dist') : __dirname;

function loadKernel(): LibraryHandle | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    return koffi.load(join(bundleFolder, 'kernel-linux-x64.so'));
  } catch {
    // The package was built without a C compiler, or on another system.
    return undefined;
  }
}

export const kernel = loadKernel();

/** It holds as long as the array lives. A short array lies among V8's objects, which move, until its buffer is asked for. */
export const addressOf = (array: ArrayBufferView): bigint => koffi.address(array.buffer) + BigInt(array.byteOffset);
