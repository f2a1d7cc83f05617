import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fmublock, inTurns, timed, type Result } from './target';

/** The Reference FMU where REFERENCE_FMUS names their release, and else our own of the same equation. */
const model = process.env.REFERENCE_FMUS
  ? join(process.env.REFERENCE_FMUS, '2.0/VanDerPol.fmu')
  : 'build/fmus/Oscillator.fmu';
const fmusim = process.env.FMUSIM;

function positions(file: string): number[] {
  return readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => Number(row.split(',')[1]));
}

/** A hundred rows of a small model, against a script that does nothing. */
function trivialModel(folder: string): Result[] {
  const [nothing, output] = [join(folder, 'nothing.js'), join(folder, 'trivial.csv')];
  writeFileSync(nothing, '');
  const [whole = NaN, node = NaN] = inTurns(21, [
    () => fmublock('simulate', 'build/fmus/Oscillator.fmu', '--stop', '1', '--step', '0.01', '--output', output),
    () => timed(process.execPath, [nothing]),
  ]);
  return [
    { name: 'A trivial model, start to end', value: whole, unit: 's' },
    { name: "  more than Node's own start", value: whole - node, unit: 's', bound: 0.1 },
  ];
}

export function benchSimulate(folder: string): Result[] {
  const output = join(folder, 'out.csv');
  const ours = (kind: string, stop: number, step: number, tolerance: number): number =>
    fmublock(
      'simulate',
      model,
      ...`--interface ${kind} --stop ${stop} --step ${step} --tolerance ${tolerance} --output`.split(' '),
      output,
    );
  const theirs = (kind: string, stop: number, step: number, tolerance: number): number =>
    timed(fmusim!, [
      ...`--interface-type ${kind} --solver cvode --stop-time ${stop} --output-interval ${step} --tolerance ${tolerance} --output-file`.split(
        ' ',
      ),
      output,
      model,
    ]);
  const compare = (name: string, bound: number, our: () => number, their: () => number): Result[] => {
    const [mine = NaN, other = NaN] = inTurns(11, fmusim ? [our, their] : [our]);
    return [
      { name, value: mine, unit: 's' },
      ...(fmusim ? [{ name: "  over fmusim's time", value: mine / other, unit: '×', bound }] : []),
    ];
  };

  ours('me', 20_000, 1, 1e-13);
  const exact = positions(output);
  const errorOf = (run: typeof ours, tolerance: number): number => {
    run('me', 20_000, 1, tolerance);
    return positions(output).reduce((worst, x, i) => Math.max(worst, Math.abs(x - exact[i]!)), 0);
  };
  // Looser than this, fmusim's oscillation drifts by a good part of a period.
  const theirTolerance = 1e-8;
  const allowed = fmusim ? errorOf(theirs, theirTolerance) : 0.01;
  let tolerance = 1e-5;
  while (errorOf(ours, tolerance) > allowed) tolerance /= 2;

  return [
    ...trivialModel(folder),
    ...compare(
      '300,000 steps of Co-Simulation, with CSV',
      1,
      () => ours('cs', 3000, 0.01, 1e-6),
      () => theirs('cs', 3000, 0.01, 1e-6),
    ),
    ...compare(
      'Model Exchange to t = 20000',
      0.8,
      () => ours('me', 20_000, 1, tolerance),
      () => theirs('me', 20_000, 1, theirTolerance),
    ),
    { name: '  largest error that both stay within', value: allowed, unit: '' },
  ];
}
