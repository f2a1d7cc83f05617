/** In seconds. With no sample, all but `count` are null. */
export interface Statistics {
  count: number;
  mean: number | null;
  /** Of the samples themselves, so that rms² = mean² + variance. */
  variance: number | null;
  rms: number | null;
  min: number | null;
  p50: number | null;
  p99: number | null;
  max: number | null;
}

/** A growing list of numbers, eight bytes each. */
export class Samples {
  private store: Float64Array;
  private count = 0;

  constructor(capacity = 64) {
    this.store = new Float64Array(Math.max(1, capacity));
  }

  add(value: number): void {
    if (this.count === this.store.length) {
      const larger = new Float64Array(2 * this.count);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.count++] = value;
  }

  get values(): Float64Array {
    return this.store.subarray(0, this.count);
  }
}

/** From so many values on, a pivot is worth choosing well. */
const sampledFrom = 2000;

/**
 * A value that lies just beside that of a rank, on the side of the middle, going by an even sample. Parting the values
 * there leaves few to look at, as in the method of Floyd and Rivest.
 */
function pivotNear(values: Float64Array, low: number, high: number, rank: number): number {
  const count = high - low + 1;
  if (count < sampledFrom) return values[low + Math.floor(0.618 * (high - low))]!;
  const sample = new Float64Array(Math.floor(4 * Math.sqrt(count)));
  for (let i = 0; i < sample.length; i++) sample[i] = values[low + Math.floor((i * count) / sample.length)]!;
  const share = (rank - low) / count;
  const margin = (share < 0.5 ? 1 : -1) * Math.sqrt(sample.length);
  return sample.sort()[Math.floor(share * sample.length + margin)]!;
}

/** Moves the value of a rank to its place, with none greater before it and none less after. That is far cheaper than sorting. */
function settle(values: Float64Array, rank: number): void {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = pivotNear(values, low, high, rank);
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i]! < pivot) i++;
      while (values[j]! > pivot) j--;
      if (i > j) break;
      const swapped = values[i]!;
      values[i++] = values[j]!;
      values[j--] = swapped;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

/** Percentiles are by nearest rank, so each is a value that occurred. */
export const rankOf = (percent: number, count: number): number => Math.ceil((percent * count) / 100) - 1;

/** Reorders the values so that each of these ranks is in its place. */
function rank(values: Float64Array, ranks: number[]): Float64Array {
  const split = (from: number, to: number): void => {
    const middle = (from + to) / 2;
    const inside = ranks.filter((it) => it >= from && it < to);
    const [next] = inside.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle));
    if (next === undefined) return;
    settle(values.subarray(from, to), next - from);
    split(from, next);
    split(next + 1, to);
  };
  split(0, values.length);
  return values;
}

/** Of values whose percentiles are in their places. */
function describe(values: Float64Array): Statistics {
  const count = values.length;
  if (count === 0) return { count, mean: null, variance: null, rms: null, min: null, p50: null, p99: null, max: null };
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < count; i++) {
    const value = values[i]!;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  const mean = sum / count;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += (values[i]! - mean) * (values[i]! - mean);
  const variance = squares / count;
  const [p50, p99] = [values[rankOf(50, count)]!, values[rankOf(99, count)]!];
  return { count, mean, variance, rms: Math.sqrt(mean ** 2 + variance), min, p50, p99, max };
}

export function statisticsOf(values: Float64Array): Statistics {
  return describe(rank(values.slice(), [rankOf(50, values.length), rankOf(99, values.length)]));
}

export interface Measure {
  raw: Statistics;
  /** Without the lowest and the highest 2.5%. */
  trimmed: Statistics;
}

/** It reorders the values. */
export function measure(values: Float64Array): Measure {
  const count = values.length;
  const cut = Math.floor(0.025 * count);
  const percentiles = [50, 99].flatMap((percent) => [rankOf(percent, count), cut + rankOf(percent, count - 2 * cut)]);
  rank(values, [...percentiles, cut, count - cut]);
  return { raw: describe(values), trimmed: describe(values.subarray(cut, count - cut)) };
}
