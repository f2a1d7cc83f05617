import { readTiming } from '../../src/records/run-folder/run-reader';
import type { Summary } from '../../src/records/run-folder/summary';
import { median, type Result } from './target';
import { TestStand, usageAt } from './test-stand';

const micro = (name: string, seconds: number | null, bound?: number): Result => ({
  name,
  value: 1e6 * (seconds ?? NaN),
  unit: 'µs',
  bound,
});
const lostOf = ({ channels }: Summary): number => channels.reduce((sum, { lost, merged }) => sum + lost + merged, 0);

/** The share of a core that the command and its engine take together, from their usage 5 s apart. */
function share(name: string, [first, last]: { seconds: number }[], bound?: number): Result {
  return { name, value: (100 * (last!.seconds - first!.seconds)) / 5, unit: '% of a core', bound };
}

async function cost(stand: TestStand, name: string, mapping: object, bound?: number): Promise<Result[]> {
  const { watch, taken } = usageAt(2, 7);
  const [arrivals, { clockOrigin }] = await stand.serve(0, (ports) =>
    stand.fmublock(ports, 'ticks', { ...mapping, time: { stop: 7.5 } }, watch),
  );
  const late = arrivals.slice(1).map((at) => (at - clockOrigin!) % 0.01);
  return [share(name, taken, bound), ...(late.length > 100 ? [micro('  from due to the peer', median(late))] : [])];
}

async function millionEvents(stand: TestStand, model: string): Promise<Result[]> {
  // Between two collections of garbage the memory swings by a third, so each figure is the median of many looks.
  const looks = 20;
  const secondsFrom = (first: number): number[] => Array.from({ length: looks }, (_, i) => first + i);
  const { watch, taken } = usageAt(...secondsFrom(10), ...secondsFrom(80));
  const bytesFrom = (first: number): number => median(taken.slice(first, first + looks).map(({ bytes }) => bytes));
  const [, summary] = await stand.serve(0, (ports) =>
    stand.fmublock(ports, 'ticks', { model, start: { period: 1e-4 }, time: { stop: 100 } }, watch),
  );
  const [first, last]: [number[], number[]] = [[], []];
  await readTiming(summary.folder, ({ due, end }) => (due < 10 ? first : due > 90 ? last : []).push(end - due));
  return [
    micro('10,000 events/s for 100 s: delay at the end, first 10 s', median(first)),
    { name: '  the last 10 s, over that', value: median(last) / median(first), unit: '×', bound: 2 },
    { name: '  messages lost or merged', value: lostOf(summary), unit: '', bound: 1 },
    { name: '  memory of both processes after 20 s', value: bytesFrom(0) / 2 ** 20, unit: 'MiB' },
    { name: '  after a million events, over that', value: bytesFrom(looks) / bytesFrom(0), unit: '×', bound: 1.15 },
  ];
}

/** The same while the peer sends inputs, which keep the understudy playing. */
async function costOfInputs(stand: TestStand, name: string, mapping: object, bound: number): Promise<Result> {
  const { watch, taken } = usageAt(2, 7);
  await stand.serve(10, (ports) => stand.fmublock(ports, 'y', { ...mapping, time: { stop: 7.5 } }, watch));
  return share(name, taken, bound);
}

export async function benchLoad(folder: string): Promise<Result[]> {
  const stand = new TestStand(folder);
  const model = await stand.buildModel('Load', { period: 0.01 });
  const wide = await stand.buildModel('Wide', { period: 0.01, width: 1000 });
  const run = async (variable: string, mapping: object): Promise<Summary> =>
    (await stand.serve(0, (ports) => stand.fmublock(ports, variable, mapping)))[1];
  const results = [
    ...(await cost(stand, 'Idle', { model, start: { period: 1e9 } }, 2)),
    ...(await cost(stand, '100 events/s', { model }, 15)),
    await costOfInputs(stand, '100 inputs/s', { model, start: { period: 1e9 } }, 15),
    ...(await cost(stand, '100 events/s with "cpu": "low"', { model, realTime: { cpu: 'low' } })),
    ...(await cost(stand, 'The same with "cpu": "high"', { model, realTime: { cpu: 'high' } })),
    micro(
      '1,000 variables at 100 Hz: delay at the end',
      (await run('w*', { model: wide, time: { stop: 5 } })).delay.end.p50,
      10_000,
    ),
  ];
  const twenty = await Promise.all(Array.from({ length: 20 }, () => run('ticks', { model, time: { stop: 20 } })));
  return [
    ...results,
    micro(
      '20 components at 100 events/s: the worst median',
      Math.max(...twenty.map(({ delay }) => delay.end.p50!)),
      10_000,
    ),
    { name: '  messages lost or merged', value: twenty.reduce((sum, it) => sum + lostOf(it), 0), unit: '', bound: 1 },
    ...(await millionEvents(stand, model)),
  ];
}
