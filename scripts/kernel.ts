// Builds the library that src/base/native/kernel.ts loads.
import { locateCompiler } from '../src/fmi/source/c-compiler';
import { runOrExit } from './system-packages.mjs';

const library = 'dist/kernel-linux-x64.so';
const sources = [
  'src/fmi/native/calls/call-table.c',
  'src/fmi/native/calls/row-steps.c',
  'src/fmi/native/stand-in.c',
  'src/solver/dopri5/native-stages.c',
  'src/solver/dopri5/native-stride.c',
];

/** Each operation rounds by itself, as in JavaScript. The others keep it from needing any library. */
const flags = '-std=c99 -O2 -Wall -Wextra -ffp-contract=off -shared -fPIC -fvisibility=hidden -Wl,-Bsymbolic';
const withoutLibraries = '-ffreestanding -fno-math-errno -nostdlib -fno-stack-protector -Wl,--no-undefined';

export function buildKernel(): void {
  if (process.platform !== 'linux' || process.arch !== 'x64') return;
  const compiler = locateCompiler();
  if (compiler) runOrExit(compiler, [...`${flags} ${withoutLibraries}`.split(' '), ...sources, '-o', library]);
  else console.error('There is no C compiler, so this build lacks the kernel, and simulates more slowly.');
}
