import { sameInstant } from '../../base/instant';
import type { Column } from '../../records/tables/table-reader';

export type Sample = number | bigint;

/** By more than rounding. */
export const isBefore = (a: number, b: number): boolean => a < b && !sameInstant(a, b);

export const samplesOf = ({ exact, values }: Column): ArrayLike<Sample> => exact ?? values;
export const isWhole = (sample: Sample): boolean => typeof sample === 'bigint' || Number.isInteger(sample);

/** An infinity equals itself, and NaN equals nothing. */
export function minus(a: Sample, b: Sample): number {
  if (typeof a === 'number' && typeof b === 'number') return a === b ? 0 : a - b;
  return isWhole(a) && isWhole(b) ? Number(BigInt(a) - BigInt(b)) : Number(a) - Number(b);
}

function interpolate(from: Sample, to: Sample, share: number): Sample {
  const rise = share * minus(to, from);
  return typeof from === 'bigint' && Number.isFinite(rise) ? from + BigInt(Math.round(rise)) : Number(from) + rise;
}

/** Has a column's values at times that never go back. At an event those are two. */
export class Follower {
  before: Sample = NaN;
  after: Sample = NaN;
  private readonly times: Float64Array;
  private readonly values: ArrayLike<Sample>;
  private next = 0;

  constructor(
    column: Column,
    private readonly isHeld: boolean,
  ) {
    this.times = column.times;
    this.values = samplesOf(column);
  }

  at(time: number): this {
    const { times, values } = this;
    while (this.next < times.length && isBefore(times[this.next]!, time)) this.next++;
    const { next } = this;
    let last = next;
    while (last < times.length && sameInstant(times[last]!, time)) last++;
    this.before = last > next ? values[next]! : this.betweenRows(time);
    this.after = last > next ? values[last - 1]! : this.before;
    return this;
  }

  private betweenRows(time: number): Sample {
    const { times, values, next } = this;
    const from = Math.max(0, next - 1);
    const to = Math.min(next, times.length - 1);
    const share = this.isHeld || from === to ? 0 : (time - times[from]!) / (times[to]! - times[from]!);
    return share === 0 ? values[from]! : interpolate(values[from]!, values[to]!, share);
  }

  /** How far `value` is above the column's. Where that jumps, the nearer of its values counts. */
  distanceOf(value: Sample): number {
    const first = minus(value, this.before);
    const second = minus(value, this.after);
    return Math.abs(first) < Math.abs(second) ? first : second;
  }
}
