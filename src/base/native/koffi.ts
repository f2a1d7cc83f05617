// koffi, which loads native code. Only the engine's process may reach this file.
/* eslint-disable @typescript-eslint/no-require-imports */
import { existsSync } from 'node:fs';
import type Koffi from 'koffi';
import { dependencies } from '../../../package.json';

/** koffi's own search for its addon takes a tenth of a short simulation, so the usual place is tried first. */
function usualAddon(): typeof Koffi | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64' || existsSync('/lib/ld-musl-x86_64.so.1'))
    return undefined;
  try {
    const addon = require('@koromix/koffi-linux-x64/linux_x64/koffi.node') as typeof Koffi;
    return addon.version === dependencies.koffi ? addon : undefined;
  } catch {
    return undefined;
  }
}

export const koffi = usualAddon() ?? (require('koffi') as typeof Koffi);

// An FMU's code runs on koffi's stack, whose default is far smaller than the 8 MiB that a C program has.
koffi.config({ sync_stack_size: 2 ** 24 });
