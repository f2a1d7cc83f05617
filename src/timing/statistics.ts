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
  private store = new Float64Array(1024);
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

/** Percentiles are by nearest rank, so each is a value that occurred. */
export function statisticsOf(values: Float64Array): Statistics {
  const count = values.length;
  if (count === 0) return { count, mean: null, variance: null, rms: null, min: null, p50: null, p99: null, max: null };
  const sorted = values.toSorted();
  const mean = sorted.reduce((sum, value) => sum + value, 0) / count;
  const variance = sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0) / count;
  const percentile = (percent: number): number => sorted[Math.ceil((percent * count) / 100) - 1]!;
  const rms = Math.sqrt(mean ** 2 + variance);
  return {
    count,
    mean,
    variance,
    rms,
    min: sorted[0]!,
    p50: percentile(50),
    p99: percentile(99),
    max: percentile(100),
  };
}
