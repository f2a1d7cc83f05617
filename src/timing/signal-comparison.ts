import { sameInstant } from '../base/instant';
import { statisticsOf, type Statistics } from './statistics';
import type { Column } from './table-reader';

export interface SignalComparison {
  name: string;
  reference: string;
  kind: 'continuous' | 'discrete';
  /** Of the run's value minus the reference's, weighted by time. */
  rms: number;
  mean: number;
  /** The largest magnitude, and when it is first reached. */
  max: number;
  maxAt: number;
  /** How much later the run changes than the reference, and how many changes have no counterpart. */
  edges: (Statistics & { missed: number; spurious: number }) | null;
}

export type Span = [number, number];
type Deviation = Pick<SignalComparison, 'rms' | 'mean' | 'max' | 'maxAt'>;

/** Gives a column's values at times that never go back. At an event that is two: before and after. */
function follower({ times, values }: Column, isHeld: boolean): (time: number) => [number, number] {
  let next = 0;
  return (time) => {
    while (next < times.length && times[next]! < time && !sameInstant(times[next]!, time)) next++;
    let last = next;
    while (last < times.length && (times[last] === time || sameInstant(times[last]!, time))) last++;
    if (last > next) return [values[next]!, values[last - 1]!];
    const [before, after] = [Math.max(0, next - 1), Math.min(next, times.length - 1)];
    const share = isHeld || before === after ? 0 : (time - times[before]!) / (times[after]! - times[before]!);
    const value = share === 0 ? values[before]! : values[before]! + share * (values[after]! - values[before]!);
    return [value, value];
  };
}

function deviationOf(points: [time: number, difference: number][], isHeld: boolean): Deviation {
  let [sum, squares, max, maxAt] = [0, 0, 0, points[0]?.[0] ?? 0];
  for (const [i, [time, value]] of points.entries()) {
    const size = Number.isNaN(value) ? Infinity : Math.abs(value);
    if (size > max) [max, maxAt] = [size, time];
    const [end, next] = points[i + 1] ?? [time, value];
    const other = isHeld ? value : next;
    sum += ((end - time) * (value + other)) / 2;
    squares += ((end - time) * (value * value + value * other + other * other)) / 3;
  }
  const span = (points.at(-1)?.[0] ?? 0) - (points[0]?.[0] ?? 0);
  const only = points.at(-1)?.[1] ?? 0;
  return { rms: span > 0 ? Math.sqrt(squares / span) : Math.abs(only), mean: span > 0 ? sum / span : only, max, maxAt };
}

const difference = (a: number, b: number, isText: boolean): number => (a === b ? 0 : isText ? 1 : a - b);

/** At the run's own times. Where the reference jumps at such a time, the nearer of its values counts. */
function continuousDeviation(run: Column, reference: Column, [start, stop]: Span): Deviation {
  const wanted = follower(reference, false);
  const own = run.times.flatMap((time, i): [number, number][] =>
    time >= start && time <= stop ? [[time, run.values[i]!]] : [],
  );
  const ends = [start, stop].map((time): [number, number] => [time, follower(run, false)(time)[1]]);
  return deviationOf(
    (own.length > 0 ? own : ends).map(([time, value]) => {
      const [before = NaN, after = NaN] = wanted(time).map((it) => difference(value, it, false));
      return [time, Math.abs(before) < Math.abs(after) ? before : after];
    }),
    false,
  );
}

function discreteDeviation(run: Column, reference: Column, [start, stop]: Span): Deviation {
  const [given, wanted] = [follower(run, true), follower(reference, true)];
  const times = [start, ...run.times, ...reference.times, stop]
    .filter((time) => time >= start && time <= stop)
    .sort((a, b) => a - b);
  return deviationOf(
    times.map((time) => [time, difference(given(time)[1], wanted(time)[1], run.isText)]),
    true,
  );
}

/** Each change that lasts, as its time and its new value. */
function edgesOf({ times, values }: Column, [start, stop]: Span): [number, number][] {
  const lasting = [...times.keys()].filter((i) => times[i + 1] !== times[i]);
  return lasting.flatMap((i, k): [number, number][] =>
    k > 0 && values[i] !== values[lasting[k - 1]!] && times[i]! > start && times[i]! <= stop
      ? [[times[i]!, values[i]!]]
      : [],
  );
}

/** The same changes in the same order are paired in that order. Otherwise two are a pair if each is the other's nearest. */
function edgeDelays(run: [number, number][], reference: [number, number][]): SignalComparison['edges'] {
  const isAlike = run.length === reference.length && run.every(([, value], i) => value === reference[i]![1]);
  const nearestIn = (edges: [number, number][]): ((edge: [number, number]) => number | undefined) => {
    const byValue = new Map<number, { times: number[]; at: number }>();
    for (const [time, value] of edges)
      (byValue.get(value) ?? byValue.set(value, { times: [], at: 0 }).get(value)!).times.push(time);
    return ([time, value]) => {
      const own = byValue.get(value);
      while (own && Math.abs((own.times[own.at + 1] ?? Infinity) - time) < Math.abs(own.times[own.at]! - time))
        own.at++;
      return own?.times[own.at];
    };
  };
  const [inRun, inReference] = [nearestIn(run), nearestIn(reference)];
  const delays = reference.flatMap((edge, i) => {
    const time = isAlike ? run[i]![0] : inRun(edge);
    return time !== undefined && (isAlike || inReference([time, edge[1]]) === edge[0]) ? time - edge[0] : [];
  });
  return {
    ...statisticsOf(Float64Array.from(delays)),
    missed: reference.length - delays.length,
    spurious: run.length - delays.length,
  };
}

/** Whole numbers, or a signal that mostly stands still and jumps between few values. */
function looksDiscrete({ values }: Column): boolean {
  const changes = values.filter((value, i) => i > 0 && value !== values[i - 1]).length;
  return values.every(Number.isInteger)
    ? changes < values.length - 1 || new Set(values).size <= 2
    : 10 * changes < values.length && new Set(values).size <= 10;
}

export function compareSignal(run: Column, reference: Column, span: Span): SignalComparison {
  const isDiscrete =
    run.isText || reference.isText || (run.isDiscrete ?? (looksDiscrete(run) && looksDiscrete(reference)));
  return {
    name: run.name,
    reference: reference.name,
    kind: isDiscrete ? 'discrete' : 'continuous',
    ...(isDiscrete ? discreteDeviation : continuousDeviation)(run, reference, span),
    edges: isDiscrete ? edgeDelays(edgesOf(run, span), edgesOf(reference, span)) : null,
  };
}
