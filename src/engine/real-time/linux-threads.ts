// How the engine's threads share the processor. Only Linux lets a program choose that for each thread.
import { existsSync, readdirSync } from 'node:fs';
import { koffi } from '../../base/native/koffi';

/** The threads beside this one. None on other systems. */
export function helperThreads(): number[] {
  if (process.platform !== 'linux' || !existsSync('/proc/self/task')) return [];
  const threads = readdirSync('/proc/self/task').map(Number);
  return threads.filter((id) => id !== process.pid);
}

/** Half of the cores that this process may use, as a `cpu_set_t`. Which half differs from one engine to the next. */
function halfOfTheCores(): Uint8Array {
  const allowed = new Uint8Array(128);
  koffi.load(null).func('int sched_getaffinity(int, size_t, void *)')(0, allowed.length, allowed);
  const cores = [...Array(8 * allowed.length).keys()].filter((core) => allowed[core >> 3]! & (1 << (core % 8)));
  const half = new Uint8Array(allowed.length);
  for (let i = 0; i < cores.length / 2; i++) {
    const core = cores[(process.pid + i) % cores.length]!;
    half[core >> 3]! |= 1 << (core % 8);
  }
  return half;
}

/**
 * Keeps the threads that compile from taking the core of the one that keeps time, or of a controller. Their priority
 * stays: a collection of garbage waits for them, and on a busy machine a low one has stalled the engine for a second.
 */
export function confine(threads: number[]): void {
  if (threads.length === 0) return;
  const own = koffi.load(null);
  const setScheduler = own.func('int sched_setscheduler(int, int, void *)');
  const setCores = own.func('int sched_setaffinity(int, size_t, void *)');
  // SCHED_BATCH: a thread that wakes waits for its turn.
  const [batch, noPriority] = [3, new Int32Array(12)];
  const cores = halfOfTheCores();
  for (const id of threads) {
    // A refusal costs only speed.
    setScheduler(id, batch, noPriority);
    setCores(id, cores.length, cores);
  }
}

/** Gives a function that reads the processor seconds which the calling thread has used. */
export function threadTimer(): () => number {
  const getTime = koffi.load(null).func('int clock_gettime(int, void *)');
  const [threadClock, time] = [3, new Int32Array(4)];
  return () => {
    getTime(threadClock, time);
    return time[0]! + time[2]! / 1e9;
  };
}
