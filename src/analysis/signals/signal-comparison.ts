import { sameInstant } from '../../base/instant';
import type { Column, Span } from '../../records/tables/table-reader';
import { edgeDelays, type EdgeDelays } from './edge-delays';
import { Follower, isBefore, isWhole, minus, samplesOf } from './follower';

export interface SignalComparison {
  name: string;
  reference: string;
  kind: 'continuous' | 'discrete';
  /** Two texts deviate by 1 where they differ. */
  isText: boolean;
  /** Of the run's value minus the reference's, weighted by time. */
  rms: number;
  mean: number;
  /** The largest magnitude, and when it is first reached. */
  max: number;
  maxAt: number;
  /** The magnitude at the start. */
  initial: number;
  /** For a continuous signal: how far the reference is, between the run's times, from the line between its values. */
  between: Peak | null;
  /** How much later the run changes than the reference, and how many changes have no counterpart. */
  edges: EdgeDelays | null;
}

interface Peak {
  max: number;
  maxAt: number;
}
type Deviation = Pick<SignalComparison, 'rms' | 'mean' | 'max' | 'maxAt' | 'initial'>;

const isWithin = (time: number, span: Span): boolean => !isBefore(time, span[0]) && !isBefore(span[1], time);
const magnitude = (difference: number): number => (Number.isNaN(difference) ? Infinity : Math.abs(difference));

/** Sums up differences over time. Between two of them it holds the first, or follows a line. */
class Differences {
  private start = NaN;
  private initial = 0;
  private time = 0;
  private value = 0;
  private sum = 0;
  private squares = 0;
  private max = 0;
  private maxAt = 0;

  constructor(private readonly isHeld: boolean) {}

  add(end: number, next: number): void {
    const size = magnitude(next);
    if (Number.isNaN(this.start)) [this.start, this.maxAt, this.initial] = [end, end, size];
    else this.integrateTo(end, this.isHeld ? this.value : next);
    if (size > this.max) {
      this.max = size;
      this.maxAt = end;
    }
    this.time = end;
    this.value = next;
  }

  private integrateTo(end: number, other: number): void {
    const { time, value } = this;
    this.sum += ((end - time) * (value + other)) / 2;
    this.squares += ((end - time) * (value * value + value * other + other * other)) / 3;
  }

  finish(): Deviation {
    // The last difference lasts no time, but one that is not finite must show in the sums.
    this.integrateTo(this.time, this.value);
    const { value, sum, squares, max, maxAt, initial } = this;
    const span = this.time - this.start;
    const [rms, mean] = span > 0 ? [Math.sqrt(squares / span), sum / span] : [Math.abs(value), value];
    return { rms, mean, max, maxAt, initial };
  }
}

/** At the run's own times, and at the ends of a span that holds no two of them. */
function continuousDeviation(run: Column, reference: Column, span: Span): Deviation {
  const [given, wanted] = [new Follower(run, false), new Follower(reference, false)];
  const { times } = run;
  const values = samplesOf(run);
  const differences = new Differences(false);
  const isInside = (time: number): boolean => isWithin(time, span);
  const needsEnds = times.find(isInside) === times.findLast(isInside);
  const addEnd = (time: number): void => differences.add(time, wanted.at(time).distanceOf(given.at(time).after));
  if (needsEnds) addEnd(span[0]);
  for (let i = 0; i < times.length; i++)
    if (isInside(times[i]!)) differences.add(times[i]!, wanted.at(times[i]!).distanceOf(values[i]!));
  if (needsEnds) addEnd(span[1]);
  return differences.finish();
}

/** At those of the reference's times that the run does not have. */
function peakBetween(run: Column, reference: Column, span: Span): Peak {
  const given = new Follower(run, false);
  const values = samplesOf(reference);
  const peak: Peak = { max: 0, maxAt: span[0] };
  for (let i = 0, next = 0; i < reference.times.length; i++) {
    const time = reference.times[i]!;
    while (next < run.times.length && isBefore(run.times[next]!, time)) next++;
    const isShared = next < run.times.length && sameInstant(run.times[next]!, time);
    // Of a jump at a shared time only one side is compared, and an infinity on the other must not hide.
    if ((isShared && Number.isFinite(reference.values[i])) || !isWithin(time, span)) continue;
    const size = magnitude(given.at(time).distanceOf(values[i]!));
    if (size > peak.max) [peak.max, peak.maxAt] = [size, time];
  }
  return peak;
}

/** At the times of both sides, and at the ends of the span. */
function discreteDeviation(run: Column, reference: Column, [start, stop]: Span): Deviation {
  const [given, wanted] = [new Follower(run, true), new Follower(reference, true)];
  const differences = new Differences(true);
  const addAt = (time: number): void => {
    const difference = minus(given.at(time).after, wanted.at(time).after);
    differences.add(time, run.form === 'text' ? Number(difference !== 0) : difference);
  };
  const [own, other] = [run.times, reference.times];
  addAt(start);
  for (let i = 0, k = 0; i < own.length || k < other.length;) {
    const time = k === other.length || (i < own.length && own[i]! <= other[k]!) ? own[i++]! : other[k++]!;
    if (time >= start && time <= stop) addAt(time);
  }
  addAt(stop);
  return differences.finish();
}

/** Whole numbers, or a signal that mostly stands still and jumps between few values. */
function looksDiscrete(column: Column): boolean {
  const values = samplesOf(column);
  const distinct = new Set<number | bigint>();
  let [changes, areWhole] = [0, true];
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (i > 0 && value !== values[i - 1]) changes++;
    if (distinct.size <= 10) distinct.add(value);
    areWhole &&= isWhole(value);
  }
  return areWhole
    ? changes < values.length - 1 || distinct.size <= 2
    : 10 * changes < values.length && distinct.size <= 10;
}

export function compareSignal(run: Column, reference: Column, span: Span): SignalComparison {
  const isText = run.form === 'text';
  const isDiscrete = isText || (run.isDiscrete ?? (looksDiscrete(run) && looksDiscrete(reference)));
  return {
    name: run.name,
    reference: reference.name,
    kind: isDiscrete ? 'discrete' : 'continuous',
    isText,
    ...(isDiscrete ? discreteDeviation : continuousDeviation)(run, reference, span),
    between: isDiscrete ? null : peakBetween(run, reference, span),
    edges: isDiscrete ? edgeDelays(run, reference, span) : null,
  };
}
