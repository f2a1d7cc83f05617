import type { NativeCall } from '../../base/native-call';
import { kernel } from '../../base/native/kernel';
import { NativeRows } from '../../base/native/native-rows';
import { Struct } from '../../base/native/struct';
import type { Pause } from '../stepper';
import type { StrideEnd, StrideTasks } from '../stride';
import type { NativeStages } from './native-stages';
import { stepFactor } from './stages';

export interface StepControl {
  /** The step that the error control would like next; 0 before the first. A restart can only shorten it. */
  wanted: number;
  /** Whether the last attempt was rejected. */
  rejected: boolean;
}

/** A step is unusual if it makes `steps` a multiple of `period`, and its stiffness is above `bound`. */
export interface StiffnessWatch {
  steps: number;
  period: number;
  bound: number;
}

/** `Outcome` of native-stride.c. */
const outcomes = [
  'evaluated',
  'break',
  'unusual',
  'request',
  'failed stage',
  'failed row call',
  'failed completion',
] as const;
const maxCalls = 3;

const continueStride = kernel?.func('int continue_stride(void *)') as (stride: bigint) => number;

function callList(calls: readonly NativeCall[]): (number | bigint)[] {
  const slots = Array.from({ length: maxCalls }, (_, i) => [calls[i]?.address ?? 0n, calls[i]?.context ?? 0n]);
  return [calls.length, ...slots.flat()];
}

/** `Stride` of native-stride.c. */
function structOf(stages: NativeStages, rows: NativeRows, tasks: StrideTasks, maxStep: number) {
  return new Struct({
    stages: stages.struct.address,
    factor: 0,
    limit: 0,
    maxStep,
    wanted: 0,
    rejected: 0,
    steps: 0,
    stiffnessPeriod: 0,
    stiffnessBound: 0,
    rows: rows.address,
    rowCalls: callList(tasks.rowCalls),
    completingCalls: callList(tasks.completingCalls),
    requests: tasks.requests,
    nextCall: 0,
    status: 0,
  });
}

/** Has the kernel take strides, with the solver's state, and gives that state back after each. */
export class NativeStride {
  private readonly rows: NativeRows;
  private readonly struct: ReturnType<typeof structOf>;

  constructor(
    private readonly stages: NativeStages,
    private readonly tasks: StrideTasks,
    maxStep: number,
  ) {
    this.rows = new NativeRows(tasks.rows, tasks.values);
    this.struct = structOf(stages, this.rows, tasks, maxStep);
  }

  /** `undefined` says that f was undefined at a stage. */
  go(limit: number, pause: Pause, control: StepControl, watch: StiffnessWatch): StrideEnd | 'undefined' {
    const { stages, rows } = this;
    const { doubles, at } = this.struct;
    stages.handOver();
    rows.handOver();
    doubles[at.limit] = limit;
    doubles[at.wanted] = control.wanted;
    doubles[at.rejected] = Number(control.rejected);
    doubles[at.steps] = watch.steps;
    doubles[at.stiffnessPeriod] = watch.period;
    doubles[at.stiffnessBound] = watch.bound;

    const outcome = outcomes[this.run(pause)]!;

    stages.takeBack();
    rows.takeBack();
    control.wanted = doubles[at.wanted]!;
    control.rejected = doubles[at.rejected] !== 0;
    watch.steps = doubles[at.steps]!;
    return this.endOf(outcome);
  }

  /** This is all that JavaScript does for a step. */
  private run(pause: Pause): number {
    const { address, doubles, at } = this.struct;
    for (;;) {
      doubles[at.factor] = stepFactor(this.stages.error());
      const outcome = continueStride(address);
      if (outcome !== 0 || pause()) return outcome;
    }
  }

  private endOf(outcome: (typeof outcomes)[number]): StrideEnd | 'undefined' {
    const { doubles, at } = this.struct;
    const status = doubles[at.status]!;
    const failed = doubles[at.nextCall]! - 1;
    switch (outcome) {
      case 'evaluated':
        return 'break';
      case 'failed stage':
        this.stages.judge(status);
        return 'undefined';
      case 'failed row call':
        this.tasks.rowCalls[failed]!.judge(status);
        return 'break';
      case 'failed completion':
        this.tasks.completingCalls[failed]!.judge(status);
        return 'refusal';
      default:
        return outcome;
    }
  }
}
