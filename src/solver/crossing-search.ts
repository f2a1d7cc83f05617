/** FMI's rule: a function crosses when it goes from above zero to zero or below, or back. */
export function crosses(before: number, after: number): boolean {
  return before > 0 !== after > 0;
}

/**
 * Finds the first time at which one of several functions crosses zero. It samples them at even distances, then
 * closes in on a change of sign by the Illinois method. Each call of `probe` evaluates them once.
 */
export class CrossingSearch {
  /** No function crosses up to here. */
  clear = 0;
  /** The functions at `clear`. */
  before: Float64Array;
  /** The first time that is known to lie past a crossing, and the functions there. */
  crossing: number | undefined;
  after: Float64Array;
  private sample: Float64Array;
  private end = 0;
  /** The share of `before` in the secant, which Illinois changes while one end of the bracket stays put. */
  private weight = 1;
  private lastMoved: 'clear' | 'crossing' | undefined;
  private probes = 0;

  constructor(
    size: number,
    private readonly spacing: number,
    private readonly evaluate: (time: number, into: Float64Array) => void,
    /** A crossing is located to within this, or else as closely as a double can tell. */
    private readonly accuracy = 0,
  ) {
    [this.before, this.after, this.sample] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  }

  /** Starts at `time`. The caller has put the functions' values there into `before`. */
  begin(time: number): void {
    this.clear = this.end = time;
    this.crossing = undefined;
  }

  extendTo(end: number): void {
    this.end = end;
    if (this.before.length === 0) this.clear = end;
  }

  /** True once the end is reached, or `crossing` is exact. */
  get done(): boolean {
    if (this.crossing === undefined) return this.clear === this.end;
    return this.crossing - this.clear <= this.resolution;
  }

  private get resolution(): number {
    return Math.max(this.accuracy, 4 * Number.EPSILON * Math.max(Math.abs(this.clear), Math.abs(this.crossing!), 1e-6));
  }

  probe(): void {
    const time = this.crossing === undefined ? this.nextSample() : this.nextGuess(this.crossing);
    const { sample, before } = this;
    this.evaluate(time, sample);
    let crossed = false;
    for (let i = 0; i < sample.length; i++) crossed ||= crosses(before[i]!, sample[i]!);

    const moved = crossed ? 'crossing' : 'clear';
    this.weight = this.crossing === undefined || moved !== this.lastMoved ? 1 : this.weight * (crossed ? 0.5 : 2);
    this.probes = this.crossing === undefined ? 0 : this.probes + 1;
    this.lastMoved = moved;
    if (crossed) {
      this.crossing = time;
      this.sample = this.after;
      this.after = sample;
    } else {
      this.clear = time;
      this.sample = before;
      this.before = sample;
    }
  }

  private nextSample(): number {
    const parts = Math.ceil((this.end - this.clear) / this.spacing - 1e-9);
    const time = this.clear + (this.end - this.clear) / parts;
    return parts > 1 && time > this.clear ? time : this.end;
  }

  private nextGuess(crossing: number): number {
    const { before, after, clear, weight } = this;
    let share = 1;
    for (let i = 0; i < before.length; i++) {
      if (crosses(before[i]!, after[i]!))
        share = Math.min(share, (weight * before[i]!) / (weight * before[i]! - after[i]!));
    }
    // Halving now and then bounds the work on a function that jumps, or that starts flat on zero.
    if (Number.isNaN(share) || this.probes % 4 === 3 || (this.probes === 0 && share < 1e-6)) share = 0.5;
    const margin = this.resolution / 2;
    return Math.min(Math.max(clear + share * (crossing - clear), clear + margin), crossing - margin);
  }
}
