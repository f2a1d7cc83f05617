import type { Segment } from '../segment';
import {
  cannotGoOn,
  firstStep,
  shortestStep,
  type Ode,
  type Pause,
  type Stepper,
  type StepperOptions,
} from '../stepper';
import type { Stride, StrideTasks } from '../stride';
import { NativeStages } from './native-stages';
import { stageCount, Stages, stepFactor } from './stages';
import { NativeStride, type StepControl, type StiffnessWatch } from './native-stride';

const neverStiff: StiffnessWatch = { steps: 0, period: Number.MAX_SAFE_INTEGER, bound: Infinity };

/** Dormand and Prince's method. This class chooses its steps, and `Stages` computes them. Keep native-stride.c in step with both. */
export class Dopri5 implements Stepper {
  private readonly control: StepControl = { wanted: 0, rejected: false };
  /** The first step after a restart has yet to be bounded. */
  private isFresh = true;
  private readonly stages: Stages;
  private native: NativeStages | undefined;
  private strides: NativeStride | undefined;

  constructor(
    private readonly ode: Ode,
    private readonly options: StepperOptions,
  ) {
    this.stages = new Stages(ode, options.relativeTolerance);
  }

  get stiffness(): number {
    return this.stages.stiffness;
  }

  restart(time: number, states: Float64Array, nominals: Float64Array, isSmooth = false): void {
    const { stages } = this;
    stages.restart(time, states);
    this.isFresh ||= !isSmooth;
    for (let i = 0; i < nominals.length; i++) stages.absolute[i] = this.options.absoluteTolerance * nominals[i]!;
  }

  step(limit: number, pause: Pause, into: Segment): boolean {
    const { stages } = this;
    const native = this.nativeFor(pause);
    stages.carryOver();
    for (;;) {
      if (stages.next === 1 && this.isFresh) {
        this.boundFirstStep(limit);
        if (pause()) return false;
      }
      if (stages.next === 1) this.chooseEnd(limit);
      // A stride may have left an attempt that is complete.
      const isDefined = stages.next === stageCount || (native && stages.next > 0 ? native : stages).evaluate();
      if (!isDefined) {
        this.reject(Infinity);
      } else if (stages.next === stageCount) {
        const error = (native ?? stages).error();
        if (error <= 1) return this.accept(error, into);
        this.reject(error);
      }
      if (pause()) return false;
    }
  }

  stride(limit: number, pause: Pause, tasks: StrideTasks, stiffness = neverStiff): Stride | undefined {
    const { stages, control } = this;
    const native = this.nativeFor(pause);
    if (!native || this.isFresh || stages.next === 0) return undefined;
    stages.carryOver();
    if (stages.next === 1) this.chooseEnd(limit);
    this.strides ??= new NativeStride(native, tasks, this.options.maxStep);
    const end = this.strides.go(limit, pause, control, stiffness);
    if (end === 'undefined') this.reject(Infinity);
    return { end: end === 'undefined' ? 'break' : end, time: stages.time, states: stages.states };
  }

  /** All pauses of a run have the same `calm`. */
  private nativeFor({ calm }: Pause): NativeStages | undefined {
    const { native: ode } = this.ode;
    return calm && ode && (this.native ??= new NativeStages(this.stages, ode, calm));
  }

  /**
   * After an event the model may be far quicker than before, and a trial step of the old length could take its states
   * to where it fails. So one short Euler step measures how fast the slope turns, as in Hairer, Nørsett and Wanner, II.4.
   */
  private boundFirstStep(limit: number): void {
    const { options } = this;
    const { time, states, trial, k1: slopes, k2: slope, absolute } = this.stages;
    this.isFresh = false;
    const short = firstStep(states, slopes, absolute, options);
    const probe = Math.min(short, options.maxStep, limit - time);
    for (let i = 0; i < states.length; i++) trial[i] = states[i]! + probe * slopes[i]!;
    if (!this.ode.derivatives(Math.min(time + probe, limit), trial, slope)) {
      this.control.wanted = probe / 10;
      return;
    }

    let [speed, turning, distance] = [0, 0, 0];
    for (let i = 0; i < states.length; i++) {
      const scale = absolute[i]! + options.relativeTolerance * Math.abs(states[i]!);
      speed = Math.max(speed, Math.abs(slopes[i]!) / scale);
      turning = Math.max(turning, Math.abs(slope[i]! - slopes[i]!) / (scale * probe));
      distance = Math.max(distance, Math.abs(states[i]!) / scale);
    }
    const accurate = (0.01 / Math.max(speed, turning)) ** 0.2;
    // A tenth of the states' own size, unless they are all at 0.
    const withinStates = distance > 1 ? (0.1 * distance) / speed : Infinity;
    this.control.wanted = Math.min(this.control.wanted || 100 * short, accurate, withinStates);
  }

  private chooseEnd(limit: number): void {
    const { stages, options } = this;
    const { time } = stages;
    const step = Math.max(Math.min(this.control.wanted, options.maxStep), shortestStep(time));
    stages.end = time + step * (1 + 1e-9) >= limit ? limit : time + step;
  }

  private reject(error: number): void {
    const { stages } = this;
    const step = stages.end - stages.time;
    if (stages.next === 0 || step <= 2 * shortestStep(stages.time)) {
      this.control.wanted = 0;
      throw cannotGoOn(stages.time, Number.isFinite(error));
    }
    this.control.wanted = step * (Number.isFinite(error) ? Math.max(0.2, stepFactor(error)) : 0.2);
    this.control.rejected = true;
    stages.next = 1;
  }

  private accept(error: number, into: Segment): true {
    const { stages, control } = this;
    const step = stages.end - stages.time;
    stages.conclude(into);
    const growth = Math.min(control.rejected ? 1 : 10, stepFactor(error));
    // A step that the limit cut short says nothing against the longer one.
    control.wanted =
      growth >= 1 && step < 0.99 * control.wanted ? Math.max(control.wanted, step * growth) : step * growth;
    control.rejected = false;
    return true;
  }
}
