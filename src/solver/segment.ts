/** Dense output: the solution over one step, as a polynomial in θ = (t − start) / (end − start). */
export class Segment {
  start = 0;
  end = 0;
  /** The exact states at `end`, which the polynomial only meets to within rounding. */
  readonly final: Float64Array;
  private degree = 0;
  private coefficients = new Float64Array(0);

  constructor(readonly size: number) {
    this.final = new Float64Array(size);
  }

  /** Starts a new description. The caller fills in the coefficient of θ^k for state i at k × size + i. */
  describe(start: number, end: number, degree: number, final: Float64Array): Float64Array {
    this.start = start;
    this.end = end;
    this.degree = degree;
    copy(final, this.final);
    const length = (degree + 1) * this.size;
    if (this.coefficients.length < length) this.coefficients = new Float64Array(length);
    return this.coefficients;
  }

  statesAt(time: number, into: Float64Array): void {
    if (time === this.end) return copy(this.final, into);
    const { size, degree, coefficients } = this;
    const theta = (time - this.start) / (this.end - this.start);
    for (let i = 0; i < size; i++) {
      let sum = coefficients[degree * size + i]!;
      for (let k = degree - 1; k >= 0; k--) sum = sum * theta + coefficients[k * size + i]!;
      into[i] = sum;
    }
  }
}

/** Faster than `set` for the short vectors that most models have. */
export function copy(from: Float64Array, to: Float64Array): void {
  for (let i = 0; i < from.length; i++) to[i] = from[i]!;
}
