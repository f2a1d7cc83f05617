import { BackwardDifferences, maxOrder } from './backward-differences';
import { NewtonMatrix } from './newton-matrix';
import { copy, type Segment } from './segment';
import {
  cannotGoOn,
  firstStep,
  shortestStep,
  type Ode,
  type Pause,
  type Stepper,
  type StepperOptions,
} from './stepper';

/** 1 + 1/2 + … + 1/k, by order k. */
const harmonic = Array.from({ length: maxOrder + 1 }, (_, order) =>
  Array.from({ length: order }, (_, k) => 1 / (k + 1)).reduce((a, b) => a + b, 0),
);
const maxIterations = 4;
/** The local errors of a low order add up over many steps, so each gets only a part of the tolerance. */
const errorShare = 0.3;

/**
 * The backward differentiation formulas of orders 1 to 5, for stiff equations. The step stays constant for a while,
 * and the history is sampled again when it changes, as in Shampine and Reichelt, The MATLAB ODE Suite.
 */
export class Bdf implements Stepper {
  /** The order of the last step. */
  order = 1;
  private time = 0;
  private limit = 0;
  /** The spacing of the history; 0 until there is one. */
  private spacing = 0;
  private wanted = 0;
  private equalSteps = 0;
  private stepsOnMatrix = 0;
  private work: Generator<void, void> | undefined;
  private readonly history: BackwardDifferences;
  private readonly matrix: NewtonMatrix;
  private readonly vectors: Record<
    'states' | 'predicted' | 'past' | 'correction' | 'trial' | 'slope' | 'change' | 'absolute' | 'floor',
    Float64Array
  >;
  private nextOrder = 1;
  private start = 0;

  constructor(
    private readonly ode: Ode,
    private readonly options: StepperOptions,
    private readonly highestOrder = maxOrder,
  ) {
    const vector = (): Float64Array => new Float64Array(ode.size);
    this.history = new BackwardDifferences(ode.size);
    this.matrix = new NewtonMatrix(ode);
    this.vectors = {
      states: vector(),
      predicted: vector(),
      past: vector(),
      correction: vector(),
      trial: vector(),
      slope: vector(),
      change: vector(),
      absolute: vector(),
      floor: vector(),
    };
  }

  /** The step that it would take next, times a bound on the eigenvalues. Below about 3, an explicit method is stable too. */
  get stiffness(): number {
    return this.wanted * this.matrix.radius;
  }

  restart(time: number, states: Float64Array, nominals: Float64Array): void {
    const { absolute, floor } = this.vectors;
    this.time = time;
    this.spacing = 0;
    this.work = undefined;
    copy(states, this.vectors.states);
    for (let i = 0; i < nominals.length; i++) {
      absolute[i] = this.options.absoluteTolerance * nominals[i]!;
      floor[i] = Math.min(absolute[i]! / this.options.relativeTolerance, 1e3 * absolute[i]!);
    }
  }

  step(limit: number, pause: Pause, into: Segment): boolean {
    this.limit = limit;
    if (!this.work) (this.work = this.attempts()).next();
    // It rests before an evaluation, so each call makes at least one.
    while (!this.work.next().done) if (pause()) return false;
    this.work = undefined;
    this.history.describe(this.order, this.start, this.time, this.vectors.states, into);
    copy(into.final, this.vectors.states);
    return true;
  }

  /** A root mean square, in units of the tolerance. */
  private norm(vector: Float64Array): number {
    const { absolute, predicted } = this.vectors;
    let sum = 0;
    for (let i = 0; i < vector.length; i++)
      sum += (vector[i]! / (absolute[i]! + this.options.relativeTolerance * Math.abs(predicted[i]!))) ** 2;
    return Math.sqrt(sum / vector.length) / errorShare;
  }

  private *attempts(): Generator<void, void> {
    const { time, history, matrix, options } = this;
    const { states, slope, absolute, predicted, correction, floor } = this.vectors;
    if (this.spacing === 0) {
      yield;
      if (!this.ode.derivatives(time, states, slope)) throw cannotGoOn(time, false);
      this.spacing = this.wanted = firstStep(states, slope, absolute, options) * Math.sqrt(options.relativeTolerance);
      history.start(states, slope, this.spacing);
      this.nextOrder = 1;
      this.equalSteps = 0;
    }
    const order = (this.order = this.nextOrder);
    let isFresh = false;
    let failuresOnFresh = 0;
    for (;;) {
      const end = this.chooseEnd();
      this.predict();
      if (!isFresh && (Number.isNaN(matrix.radius) || this.stepsOnMatrix > 50 + states.length)) {
        isFresh = yield* matrix.update(end, predicted, floor);
        this.stepsOnMatrix = 0;
      }
      const hasConverged = !Number.isNaN(matrix.radius) && (yield* this.correct(end));
      const error = hasConverged ? this.norm(correction) / (order + 1) : NaN;
      if (error <= 1) return this.accept(end, error);

      if (!hasConverged && !isFresh && !Number.isNaN(matrix.radius)) {
        this.stepsOnMatrix = Infinity;
        continue;
      }
      if (end - time <= 2 * shortestStep(time)) throw cannotGoOn(time, hasConverged);
      if (!hasConverged && ++failuresOnFresh === 5) matrix.trustsModel = false;
      if (!hasConverged) this.stepsOnMatrix = Infinity;
      isFresh &&= hasConverged;
      this.wanted = (end - time) * (hasConverged ? Math.max(0.2, 0.9 * error ** (-1 / (order + 1))) : 0.25);
    }
  }

  private chooseEnd(): number {
    const { time, limit } = this;
    const longest = Math.max(Math.min(this.wanted, this.options.maxStep), shortestStep(time));
    const left = limit - time;
    // Even steps to a near limit harm the history less than long ones and a tiny one.
    const parts = Math.ceil(left / longest - 1e-9);
    const step = parts <= 1 ? left : parts <= 8 ? left / parts : longest;
    if (step !== this.spacing) this.history.rescale(this.order, step / this.spacing);
    if (Math.abs(step - this.spacing) > 1e-6 * step) this.equalSteps = 0;
    this.spacing = step;
    return step === left ? limit : time + step;
  }

  private predict(): void {
    const { order } = this;
    const { rows } = this.history;
    const { predicted, past } = this.vectors;
    for (let i = 0; i < predicted.length; i++) {
      let [sum, weighted] = [0, 0];
      for (let j = order; j >= 1; j--) {
        sum += rows[j]![i]!;
        weighted += harmonic[j]! * rows[j]![i]!;
      }
      predicted[i] = rows[0]![i]! + sum;
      past[i] = weighted / harmonic[order]!;
    }
  }

  /** Newton's method on c f(predicted + correction) − past − correction = 0. */
  private *correct(end: number): Generator<void, boolean> {
    const { predicted, past, correction, trial, slope, change } = this.vectors;
    const c = this.spacing / harmonic[this.order]!;
    const enough = 0.03;
    correction.fill(0);
    for (let iteration = 0, lastSize = NaN; iteration < maxIterations; iteration++) {
      for (let i = 0; i < trial.length; i++) trial[i] = predicted[i]! + correction[i]!;
      yield;
      if (!this.ode.derivatives(end, trial, slope)) return false;
      for (let i = 0; i < trial.length; i++) change[i] = c * slope[i]! - past[i]! - correction[i]!;
      if (!this.matrix.solve(c, change)) return false;
      for (let i = 0; i < trial.length; i++) correction[i]! += change[i]!;
      const size = this.norm(change);
      const rate = size / lastSize;
      if (size < 1e-3 * enough || (rate < 1 && (size * rate) / (1 - rate) < enough)) return true;
      if (rate >= 1) return size < enough;
      lastSize = size;
    }
    return false;
  }

  private accept(end: number, error: number): void {
    const { order, history } = this;
    history.advance(order, this.vectors.correction);
    this.start = this.time;
    this.time = end;
    this.stepsOnMatrix++;
    // After a step that a limit cut short, the history may be stretched only so far.
    this.wanted = Math.min(this.wanted, 10 * this.spacing);
    // The differences of the neighbouring orders mean something only after enough equal steps.
    if (++this.equalSteps <= order) return;
    const growthAt = (other: number, estimate: number): number => 0.9 * estimate ** (-1 / (other + 1));
    const lower = order > 1 ? growthAt(order - 1, this.norm(history.rows[order]!) / order) : 0;
    const higher =
      order < this.highestOrder ? growthAt(order + 1, this.norm(history.rows[order + 2]!) / (order + 2)) : 0;
    const same = growthAt(order, error);
    const growth = Math.min(10, Math.max(lower, same, higher));
    this.nextOrder = higher > Math.max(lower, same) ? order + 1 : lower > same ? order - 1 : order;
    if (this.nextOrder !== order) this.equalSteps = 0;
    if (this.nextOrder !== order || growth < 1 || growth > 1.2) this.wanted = this.spacing * growth;
  }
}
