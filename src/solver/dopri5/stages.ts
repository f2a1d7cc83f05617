import { copy, type Segment } from '../segment';
import type { Ode } from '../stepper';

// Dormand and Prince's pair of orders 5 and 4, with the continuous extension of order 4 from Hairer, Nørsett and
// Wanner, Solving Ordinary Differential Equations I. The last stage is the new point, and the next step's first.
// The weights have names, since loops over a table take as long as a small model does.
const nodes = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
export const stageCount = 7;
const a21 = 1 / 5;
const [a31, a32] = [3 / 40, 9 / 40];
const [a41, a42, a43] = [44 / 45, -56 / 15, 32 / 9];
const [a51, a52, a53, a54] = [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729];
const [a61, a62, a63, a64, a65] = [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656];
const [a71, a73, a74, a75, a76] = [35 / 384, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84];
const [e1, e3, e4, e5, e6, e7] = [71 / 57600, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const [d1, d3, d4] = [-12715105075 / 11282082432, 87487479700 / 32700410799, -10690763975 / 1880347072];
const [d5, d6, d7] = [701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423];
/** From the point of the sixth stage to that of the seventh. */
const [l1, l2, l3, l4, l5, l6] = [a71 - a61, -a62, a73 - a63, a74 - a64, a75 - a65, a76];

/** The same weights by rows: where each stage lies in time, its point, the error, and the bulge of the dense output. */
export const tableau = {
  nodes,
  points: [
    [],
    [a21],
    [a31, a32],
    [a41, a42, a43],
    [a51, a52, a53, a54],
    [a61, a62, a63, a64, a65],
    [a71, 0, a73, a74, a75, a76],
  ],
  error: [e1, 0, e3, e4, e5, e6, e7],
  bulge: [d1, 0, d3, d4, d5, d6, d7],
};

/** By how much the step should change, after one with this error. */
export const stepFactor = (error: number): number => 0.9 * error ** -0.2;

/** The arithmetic of one attempt at a step. */
export class Stages {
  time = 0;
  end = 0;
  /** The next stage to evaluate. After the last it is `stageCount`. */
  next = 0;
  private isConcluded = false;
  /** The states at `time`. */
  readonly states: Float64Array;
  /** The point of the last stage that was evaluated. */
  readonly trial: Float64Array;
  /** The absolute tolerance of each state. */
  readonly absolute: Float64Array;
  /** The slopes of the stages. */
  readonly k1: Float64Array;
  readonly k2: Float64Array;
  readonly k3: Float64Array;
  readonly k4: Float64Array;
  readonly k5: Float64Array;
  readonly k6: Float64Array;
  readonly k7: Float64Array;

  constructor(
    private readonly ode: Ode,
    readonly relativeTolerance: number,
  ) {
    const vector = (): Float64Array => new Float64Array(ode.size);
    [this.states, this.trial, this.absolute] = [vector(), vector(), vector()];
    [this.k1, this.k2, this.k3, this.k4] = [vector(), vector(), vector(), vector()];
    [this.k5, this.k6, this.k7] = [vector(), vector(), vector()];
  }

  /** The last step times the dominant eigenvalue, estimated from its two stages at the same time. */
  get stiffness(): number {
    const { states, absolute, k1, k2, k3, k4, k5, k6, k7 } = this;
    let rise = 0;
    let run = 0;
    for (let i = 0; i < states.length; i++) {
      const scale = absolute[i]! + this.relativeTolerance * Math.abs(states[i]!);
      rise += ((k7[i]! - k6[i]!) / scale) ** 2;
      run += ((l1 * k1[i]! + l2 * k2[i]! + l3 * k3[i]! + l4 * k4[i]! + l5 * k5[i]! + l6 * k6[i]!) / scale) ** 2;
    }
    return run > 0 ? Math.sqrt(rise / run) : 0;
  }

  /** Puts the point of this stage into `trial`, and returns the place for its slope. Sums start from 0, so that none is -0. */
  private placeStage(step: number): Float64Array {
    const { states: x, trial, k1, k2, k3, k4, k5, k6 } = this;
    const size = x.length;
    switch (this.next) {
      case 0:
        for (let i = 0; i < size; i++) trial[i] = x[i]! + 0;
        return k1;
      case 1:
        for (let i = 0; i < size; i++) trial[i] = x[i]! + step * (0 + a21 * k1[i]!);
        return k2;
      case 2:
        for (let i = 0; i < size; i++) trial[i] = x[i]! + step * (0 + a31 * k1[i]! + a32 * k2[i]!);
        return k3;
      case 3:
        for (let i = 0; i < size; i++) trial[i] = x[i]! + step * (0 + a41 * k1[i]! + a42 * k2[i]! + a43 * k3[i]!);
        return k4;
      case 4:
        for (let i = 0; i < size; i++)
          trial[i] = x[i]! + step * (0 + a51 * k1[i]! + a52 * k2[i]! + a53 * k3[i]! + a54 * k4[i]!);
        return k5;
      case 5:
        for (let i = 0; i < size; i++)
          trial[i] = x[i]! + step * (0 + a61 * k1[i]! + a62 * k2[i]! + a63 * k3[i]! + a64 * k4[i]! + a65 * k5[i]!);
        return k6;
      default:
        for (let i = 0; i < size; i++)
          trial[i] = x[i]! + step * (0 + a71 * k1[i]! + a73 * k3[i]! + a74 * k4[i]! + a75 * k5[i]! + a76 * k6[i]!);
        return this.k7;
    }
  }

  /** Evaluates the next stage. Returns false if f is undefined there. */
  evaluate(): boolean {
    const { next, time, end } = this;
    const step = next === 0 ? 0 : end - time;
    const slope = this.placeStage(step);
    if (!this.ode.derivatives(nodes[next] === 1 ? end : time + nodes[next]! * step, this.trial, slope)) return false;
    this.next++;
    return true;
  }

  /** The estimated error, as a root mean square in units of the tolerance. */
  error(): number {
    const { states, trial, absolute, k1, k3, k4, k5, k6, k7 } = this;
    const step = this.end - this.time;
    let sum = 0;
    for (let i = 0; i < states.length; i++) {
      const magnitude = Math.max(Math.abs(states[i]!), Math.abs(trial[i]!));
      const slope = e1 * k1[i]! + e3 * k3[i]! + e4 * k4[i]! + e5 * k5[i]! + e6 * k6[i]! + e7 * k7[i]!;
      const error = (step * slope) / (absolute[i]! + this.relativeTolerance * magnitude);
      sum += error * error;
    }
    return Math.sqrt(sum / states.length);
  }

  /** Describes the step in `into`, and moves to its end. */
  conclude(into: Segment): void {
    const { states, trial, k1, k3, k4, k5, k6, k7 } = this;
    const size = states.length;
    const step = this.end - this.time;
    const coefficients = into.describe(this.time, this.end, 4, trial);
    for (let i = 0; i < size; i++) {
      const change = trial[i]! - states[i]!;
      const first = step * k1[i]!;
      const last = step * k7[i]!;
      const bulge = step * (0 + d1 * k1[i]! + d3 * k3[i]! + d4 * k4[i]! + d5 * k5[i]! + d6 * k6[i]! + d7 * k7[i]!);
      coefficients[i] = states[i]!;
      coefficients[size + i] = first;
      coefficients[2 * size + i] = 3 * change - 2 * first - last + bulge;
      coefficients[3 * size + i] = -2 * change + first + last - 2 * bulge;
      coefficients[4 * size + i] = bulge;
      states[i] = trial[i]!;
    }
    this.time = this.end;
    this.isConcluded = true;
  }

  /** Begins anew, with no slope known. */
  restart(time: number, states: Float64Array): void {
    this.time = time;
    this.next = 0;
    this.isConcluded = false;
    copy(states, this.states);
  }

  /** If a step has been concluded, its last stage becomes the first of the next. */
  carryOver(): void {
    if (!this.isConcluded) return;
    this.isConcluded = false;
    copy(this.k7, this.k1);
    this.next = 1;
  }
}
