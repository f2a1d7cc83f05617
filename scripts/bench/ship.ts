import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fmublock, inTurns, timed, type Result } from './target';

/** The SystemStructure.ssd of the public system dp_ship. */
const system = process.env.DP_SHIP;
/** A Python that has FMPy. */
const python = process.env.FMPY;
/** The step is what `simulate` takes for the whole 1000 s, where none is given. Those would make the benchmark last an hour. */
const [stop, step] = ['120', '2'];

export function benchShip(folder: string): Result[] {
  if (!system) {
    console.log('\nship: left out, since DP_SHIP names no system.');
    return [];
  }
  const ours = (): number =>
    fmublock('simulate', system, '--stop', stop, '--step', step, '--output', join(folder, 'ship.csv'));
  const inside = (): number => {
    const args = ['scripts/bench/time-in-steps.ts', system, stop, step, mkdtempSync(join(folder, 'ship-'))];
    return Number(execFileSync(process.execPath, ['--require', 'tsx/cjs', ...args], { encoding: 'utf8' }));
  };
  const tasks = [ours, inside];
  if (python) {
    // FMPy takes a system only as an archive.
    const archive = join(folder, 'ship');
    timed(python, [
      '-c',
      'import shutil, sys; shutil.make_archive(sys.argv[1], "zip", sys.argv[2])',
      archive,
      dirname(system),
    ]);
    const script = `import sys; from fmpy.ssp.simulation import simulate_ssp; simulate_ssp(sys.argv[1], stop_time=${stop}.0, step_size=${step}.0)`;
    tasks.push(() => timed(python, ['-c', script, `${archive}.zip`]));
  }
  const [time = NaN, inFmus = NaN, theirs] = inTurns(3, tasks);
  return [
    { name: `${stop} s of dp_ship, in steps of ${step} s`, value: time, unit: 's' },
    { name: "  over the time inside its FMUs' steps", value: time / inFmus, unit: '×', bound: 1.2 },
    ...(theirs ? [{ name: "  over FMPy's time", value: time / theirs, unit: '×', bound: 1 }] : []),
  ];
}
