import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { statisticsOf } from '../../src/base/statistics';
import { readTiming } from '../../src/records/run-folder/run-reader';
import { turnsIn, withForte } from './forte-turn';
import type { Result } from './target';
import { TestStand, type Ports } from './test-stand';

const rounds = Number(process.env.ROUNDS ?? 3);
const seconds = 5;
const forte = process.env.FORTE;
const farAhead = 'lookAheadTime=1';
const oneStepAhead = ['lookAheadTime=0.01', 'lookAheadStepSize=0.01'];
const direct = 'directOutputDependency=1';

type Samples = Record<'begin' | 'end' | 'cheap' | 'costly' | 'turn', number[]>;

/** The variables that are sent and received, each with the number of its type. */
type Pins = Record<keyof Ports, Record<string, number>>;

/** Both programs get the very same arguments. */
function argumentsFor(model: string, ports: Ports, pins: Pins, more: string[]): string[] {
  const channel = (side: keyof Ports): string[] =>
    [
      'protocol=CompactASN.1-TCP',
      `addr=127.0.0.1:${ports[side]}`,
      ...Object.entries(pins[side]).flatMap(([name, type], i) => [`${i}=${name}`, `${i}.type=${type}`]),
    ].map((it) => `${side}.0.${it}`);
  const app = ['startTime=0', `stopTime=${seconds}`, 'logLevel=error', ...more].map((it) => `app.${it}`);
  return [`fmu.path=${pathToFileURL(model).href}`, ...app, ...channel('out'), ...channel('in')];
}

export async function benchRealTime(folder: string): Promise<Result[]> {
  const stand = new TestStand(folder);
  const ticking = await stand.buildModel('Ticking', { period: 0.01 });
  const lags = { cheap: await stand.buildModel('Lag'), costly: await stand.buildModel('Costly', { cost: 0.0005 }) };
  const timingFile = join(folder, 'timing.txt');
  const timed = `timingFile=${timingFile}`;
  const measure = async ([program, ...first]: string[], into: Samples): Promise<void> => {
    const run = (...args: Parameters<typeof argumentsFor>): Promise<void> =>
      stand.execute(program!, [...first, ...argumentsFor(...args)], { seconds: seconds + 2 });
    await stand.serve(0, (ports) => run(ticking, ports, { out: { ticks: 1 }, in: { u: 0 } }, [farAhead, timed]));
    await readTiming(timingFile, ({ due, begin, end }) => {
      into.begin.push(begin - due);
      into.end.push(end - due);
    });
    for (const kind of ['cheap', 'costly'] as const)
      into[kind].push(
        ...(
          await stand.serve(20, (ports) => run(lags[kind], ports, { out: { y: 0 }, in: { u: 0 } }, [farAhead, direct]))
        )[0],
      );
    if (!forte) return;
    await withForte(forte, folder, (ports) =>
      run(lags.cheap, ports, { out: { seen: 2 }, in: { echo: 2 } }, [direct, ...oneStepAhead, timed]),
    );
    into.turn.push(...(await turnsIn(timingFile)));
  };

  const original = process.env.FMI_TERMINAL_BLOCK;
  const [ours, theirs, bare] = [0, 1, 2].map((): Samples => ({
    begin: [],
    end: [],
    cheap: [],
    costly: [],
    turn: [],
  })) as [Samples, Samples, Samples];
  for (let round = 0; round < rounds; round++) {
    await measure([process.execPath, resolve('dist/cli.js'), 'run'], ours);
    bare.cheap.push(
      ...(
        await stand.serve(20, (ports) => stand.execute(stand.peer, ['forward', ports.out, ports.in], { seconds }))
      )[0],
    );
    if (original) await measure([original], theirs);
  }

  const at = (samples: number[], rank: 'p50' | 'p99' = 'p50'): number =>
    1e6 * (statisticsOf(Float64Array.from(samples))[rank] ?? NaN);
  const compared = (name: string, key: keyof Samples, bounds: { own?: number; ratio?: number }): Result[] => [
    { name, value: at(ours[key]), unit: 'µs', bound: bounds.own },
    ...(original
      ? [
          { name: '  FMITerminalBlock', value: at(theirs[key]), unit: 'µs' },
          { name: '  ours over that', value: at(ours[key]) / at(theirs[key]), unit: '×', bound: bounds.ratio },
        ]
      : []),
  ];
  const againstC = (rank: 'p50' | 'p99'): Result[] => [
    { name: `  bare C, ${rank}`, value: at(bare.cheap, rank), unit: 'µs' },
    { name: '  ours over that', value: at(ours.cheap, rank) / at(bare.cheap, rank), unit: '×', bound: 2 },
  ];
  return [
    ...compared('100 events/s: delay at the begin of distribution', 'begin', { own: 10 }),
    ...compared('The same at its end', 'end', { ratio: 0.7 }),
    ...compared('Input to its fed-through output, at the peer', 'cheap', { ratio: 0.7 }),
    ...againstC('p50'),
    ...againstC('p99'),
    ...compared('The same at 0.5 ms per derivative evaluation', 'costly', { ratio: 0.05 }),
    ...(forte ? compared('A turn with FORTE: an event, its answer, the reaction', 'turn', { ratio: 0.5 }) : []),
  ];
}
