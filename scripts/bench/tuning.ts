import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { RunSummary } from '../../src/api/types';
import { fmublock, type Result } from './target';

/** `CONTROLLER=forte` runs the tap changer against the FORTE that `FORTE` names. */
const controller = process.env.CONTROLLER ?? 'builtin';

/** Van der Pol's equation, with a solver that does not suit it. */
const stiff = {
  version: 1,
  model: resolve('build/fmus/Oscillator.fmu'),
  start: { mu: 2000 },
  time: { stop: 4000, speed: 1000 },
  sync: { mode: 'predictive', horizon: 20 },
  solver: { method: 'dopri5' },
  budget: { delay: 0.05 },
};

/** A run that exceeds its budget exits with 3. */
function realRun(mapping: string, out: string, flags: string[]): { p99: number; budget: number } {
  const args = ['dist/cli.js', 'run', mapping, '--out', out, ...flags];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status !== 0 && status !== 3) throw new Error(`The run of ${mapping} failed: ${stderr}`);
  const { delay, budget } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) as RunSummary;
  return { p99: 1000 * delay.end.p99!, budget: 1000 * budget!.delay };
}

function beforeAndAfter(name: string, mapping: string, ...flags: string[]): Result[] {
  const before = realRun(mapping, `${mapping}.before`, flags);
  const time = fmublock('tune', mapping, '--write');
  const { p99, budget } = realRun(mapping, `${mapping}.after`, flags);
  return [
    { name: `${name}: p99 of a real run`, value: before.p99, unit: 'ms' },
    { name: '  the budget over that', value: budget / before.p99, unit: '×', bound: 1 },
    { name: '  tune', value: time, unit: 's', bound: 60 },
    { name: '  p99 with its proposal', value: p99, unit: 'ms', bound: budget },
  ];
}

export function benchTuning(folder: string): Result[] {
  cpSync('examples/tap-changer', join(folder, 'tap-changer'), { recursive: true });
  writeFileSync(join(folder, 'Stiff.fmublock.json'), JSON.stringify(stiff));
  const costly = join(folder, 'tap-changer', 'Costly.fmublock.json');
  return [
    ...beforeAndAfter('A stiff model', join(folder, 'Stiff.fmublock.json')),
    ...beforeAndAfter('The costly tap changer', costly, '--controller', controller),
  ];
}
