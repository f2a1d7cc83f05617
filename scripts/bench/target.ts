import { spawnSync } from 'node:child_process';

/** One measured figure and the bound that it must stay under. */
export interface Result {
  name: string;
  value: number;
  unit: string;
  /** Absent for a figure that is only reported. */
  bound?: number;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/** The wall time of a program, in seconds. */
export function timed(program: string, args: string[]): number {
  // With this set, Node parses a file of certificates before it starts any program.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { env, stdio: ['ignore', 'ignore', 'pipe'], encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${stderr}`);
  return (performance.now() - start) / 1000;
}

/** The median time of each of several tasks, which take turns so that noise hits them alike. */
export function inTurns(rounds: number, tasks: (() => number)[]): number[] {
  const times = Array.from({ length: rounds }, () => tasks.map((task) => task()));
  return tasks.map((_, i) => median(times.map((round) => round[i]!)));
}

export const fmublock = (...args: string[]): number => timed(process.execPath, ['dist/cli.js', ...args]);
