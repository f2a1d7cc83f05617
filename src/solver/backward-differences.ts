import { copy, type Segment } from './segment';

export const maxOrder = 5;

/** Row j has the coefficients, by powers of θ, of (θ − 1) θ (θ + 1) … (θ + j − 2) / j!. */
const newtonBasis: number[][] = [[1]];
for (let j = 1; j <= maxOrder; j++) {
  const last = newtonBasis[j - 1]!;
  newtonBasis.push([...last, 0].map((coefficient, k) => ((j - 2) * coefficient + (last[k - 1] ?? 0)) / j));
}

/** The past of a multistep method: the backward differences of its last values, which lie one step apart. */
export class BackwardDifferences {
  /** Row j is the difference of order j, so row 0 is the last value. */
  readonly rows: Float64Array[];
  private readonly resampled = new Float64Array(maxOrder + 1);

  constructor(private readonly size: number) {
    this.rows = Array.from({ length: maxOrder + 3 }, () => new Float64Array(size));
  }

  start(states: Float64Array, slope: Float64Array, step: number): void {
    for (const row of this.rows) row.fill(0);
    copy(states, this.rows[0]!);
    for (let i = 0; i < this.size; i++) this.rows[1]![i] = step * slope[i]!;
  }

  /** Samples the same polynomial again, at steps that are `ratio` times as long. */
  rescale(order: number, ratio: number): void {
    const { rows, resampled } = this;
    for (let i = 0; i < this.size; i++) {
      // Each is taken relative to the last value, which keeps the digits of small differences.
      for (let m = 0; m <= order; m++) {
        let [sum, weight] = [0, 1];
        for (let j = 1; j <= order; j++) sum += (weight *= (j - 1 - m * ratio) / j) * rows[j]![i]!;
        resampled[m] = sum;
      }
      for (let j = 1; j <= order; j++) {
        for (let m = 0; m <= order - j; m++) resampled[m]! -= resampled[m + 1]!;
        rows[j]![i] = resampled[0]!;
      }
    }
  }

  /** Moves on by one step, whose new value is the extrapolated one plus `correction`. */
  advance(order: number, correction: Float64Array): void {
    const { rows } = this;
    for (let i = 0; i < this.size; i++) {
      rows[order + 2]![i] = correction[i]! - rows[order + 1]![i]!;
      rows[order + 1]![i] = correction[i]!;
      for (let j = order; j >= 0; j--) rows[j]![i]! += rows[j + 1]![i]!;
    }
  }

  /** Describes the last step, which started at the states `initial`. */
  describe(order: number, start: number, end: number, initial: Float64Array, into: Segment): void {
    const { rows, size } = this;
    const coefficients = into.describe(start, end, order, rows[0]!);
    for (let i = 0; i < size; i++) {
      coefficients[i] = initial[i]!;
      for (let k = 1; k <= order; k++) {
        let sum = 0;
        for (let j = k; j <= order; j++) sum += newtonBasis[j]![k]! * rows[j]![i]!;
        coefficients[k * size + i] = sum;
      }
    }
  }
}
