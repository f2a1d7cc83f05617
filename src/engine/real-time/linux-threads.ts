// How the engine's threads share the processor. Only Linux lets a program choose that for each thread.
import { existsSync, readdirSync } from 'node:fs';
import { getPriority } from 'node:os';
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

/** That of `sched_setattr`, for which most C libraries have no function. */
const setAttributesCall = ({ x64: 314, arm64: 274 } as Partial<Record<string, number>>)[process.arch];

/**
 * A `struct sched_attr`. With SCHED_BATCH, a thread that wakes waits for its turn. From Linux 6.12 on, one whose slice
 * is longer than the usual 3 ms at most also gives way at once to any other that wakes.
 */
function givingWay(): Int32Array {
  const [batch, sliceInNanoseconds] = [3, 4e6];
  const attributes = new Int32Array(12);
  attributes.set([attributes.byteLength, batch, 0, 0, getPriority(), 0, sliceInNanoseconds]);
  return attributes;
}

/**
 * Keeps the threads that compile from taking the core of the one that keeps time, or of a controller. Their priority
 * stays: a collection of garbage waits for them, and on a busy machine a low one has stalled the engine for a second.
 */
export function confine(threads: number[]): void {
  if (threads.length === 0) return;
  const own = koffi.load(null);
  const callSystem = own.func('long syscall(long, long, void *, long)');
  const setCores = own.func('int sched_setaffinity(int, size_t, void *)');
  const [attributes, cores] = [givingWay(), halfOfTheCores()];
  for (const id of threads) {
    // A refusal costs only speed.
    if (setAttributesCall) callSystem(setAttributesCall, id, attributes, 0);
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
