import { performance } from 'node:perf_hooks';

/** It is full at so many bytes, or when repeating its steps would take so many milliseconds. */
const limits = { bytes: 16e6, duration: 5000 };
const bytesPer = { step: 16, call: 160, value: 16 };
/** Only every so many steps are timed. */
const timedEvery = 16;

/** What has been done to a Co-Simulation FMU, in order to do it again. */
export class CallHistory {
  /** The start and the length of each step. */
  private steps = new Float64Array(256);
  private stepCount = 0;
  /** Each other call, with the count of steps before it. */
  private readonly calls: { after: number; call: () => void }[] = [];
  private bytes = 0;
  private duration = 0;
  private stepBegan = 0;

  /** Of steps and calls together. */
  get length(): number {
    return this.stepCount + this.calls.length;
  }

  get isFull(): boolean {
    return this.bytes > limits.bytes || this.duration > limits.duration;
  }

  /** `valueCount` says how many values the call keeps alive. */
  addCall(call: () => void, valueCount: number): void {
    this.calls.push({ after: this.stepCount, call });
    this.bytes += bytesPer.call + valueCount * bytesPer.value;
  }

  /** A call that takes many steps. They have taken `duration` milliseconds. */
  addSteps(call: () => void, duration: number): void {
    this.addCall(call, 0);
    this.duration += duration;
  }

  private get isTimed(): boolean {
    return this.stepCount % timedEvery === 1;
  }

  beforeStep(): void {
    if (this.isTimed) this.stepBegan = performance.now();
  }

  addStep(time: number, length: number): void {
    if (this.isTimed) this.duration += timedEvery * (performance.now() - this.stepBegan);
    if (2 * this.stepCount === this.steps.length) {
      const grown = new Float64Array(2 * this.steps.length);
      grown.set(this.steps);
      this.steps = grown;
    }
    this.steps[2 * this.stepCount] = time;
    this.steps[2 * this.stepCount++ + 1] = length;
    this.bytes += bytesPer.step;
  }

  /** Makes the calls and has the steps taken, in their order. After each, `reached` gets the length that the history had then. */
  replay(takeStep: (time: number, length: number) => void, reached: (length: number) => void): void {
    const { steps, calls } = this;
    for (let [step, call] = [0, 0]; step + call < this.length; reached(step + call)) {
      if (calls[call]?.after === step) calls[call++]!.call();
      else takeStep(steps[2 * step]!, steps[2 * step++ + 1]!);
    }
  }
}
