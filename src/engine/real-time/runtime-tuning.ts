import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { koffi } from '../../base/native/koffi';

/** Chromium may freeze V8's flags, and setting one would then end the process. */
const setFlag = process.versions.electron ? (): void => undefined : setFlagsFromString;

/** At a hundred events a second, V8 would interpret the engine for minutes before it finds it worth compiling. */
export function compileEarly(): void {
  const flags = ['--always-sparkplug', '--no-lazy-feedback-allocation', '--no-parallel-scavenge'];
  // Later versions have no such budget, and a compiler that starts early by itself.
  if (parseInt(process.versions.v8) <= 11) flags.push('--interrupt-budget=2000');
  // Small units are compiled sooner, and a wrong guess about the real model spoils fewer of them.
  flags.push('--max-inlined-bytecode-size-cumulative=150');
  for (const flag of flags) setFlag(flag);
}

/** Collects the young garbage. Left to itself, V8 does so while it allocates, which is in the middle of an event. */
export function youngCollector(): () => void {
  setFlag('--expose-gc');
  const collect = runInNewContext('globalThis.gc') as ((options: object) => void) | undefined;
  return () => collect?.({ type: 'minor' });
}

/** They tick every 15.6 ms unless a process asks for more, and Windows 11 ignores one without a window unless it insists. */
export function quickenWindowsTimers(): void {
  if (process.platform !== 'win32') return;
  koffi.load('winmm.dll').func('uint32_t timeBeginPeriod(uint32_t)')(1);
  const [ownProcess, powerThrottling, speedAndTimers] = [-1, 4, 1 | 4];
  const setInformation = koffi.load('kernel32.dll').func('int SetProcessInformation(intptr_t, int, void *, uint32_t)');
  setInformation(ownProcess, powerThrottling, Uint32Array.of(1, speedAndTimers, 0), 12);
}
