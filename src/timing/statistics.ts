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
  private store = new Float64Array(64);
  private count = 0;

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

/** Moves the value of a rank to its place, with none greater before it and none less after. That is far cheaper than sorting. */
function settle(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[low + Math.floor(0.618 * (high - low))]!;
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
  return values[rank]!;
}

/** The values without the lowest and the highest of them, a share in all. */
export function trimmed(values: Float64Array, share: number): Float64Array {
  const cut = Math.floor((share / 2) * values.length);
  const copy = values.slice();
  if (cut === 0) return copy;
  settle(copy, cut);
  const rest = copy.subarray(cut);
  settle(rest, rest.length - cut);
  return rest.subarray(0, rest.length - cut);
}

/** Percentiles are by nearest rank, so each is a value that occurred. */
export function statisticsOf(values: Float64Array): Statistics {
  const count = values.length;
  if (count === 0) return { count, mean: null, variance: null, rms: null, min: null, p50: null, p99: null, max: null };
  let [sum, squares, min, max] = [0, 0, Infinity, -Infinity];
  for (let i = 0; i < count; i++) {
    const value = values[i]!;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  const mean = sum / count;
  for (let i = 0; i < count; i++) squares += (values[i]! - mean) * (values[i]! - mean);
  const variance = squares / count;
  const [middle, high] = [Math.ceil(count / 2) - 1, Math.ceil((99 * count) / 100) - 1];
  const copy = values.slice();
  const p50 = settle(copy, middle);
  const p99 = settle(copy.subarray(middle), high - middle);
  return { count, mean, variance, rms: Math.sqrt(mean ** 2 + variance), min, p50, p99, max };
}
