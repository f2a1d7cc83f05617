import { kernel } from '../../base/native/kernel';
import { Struct } from '../../base/native/struct';
import type { NativeOde } from '../stepper';
import { stageCount, tableau, type Stages } from './stages';

const notFinite = 255;

const evaluateStages = kernel?.func('uint32_t evaluate_stages(void *)') as (stages: bigint) => number;

/** `Stages` of native-stages.h. */
function structOf(stages: Stages, ode: NativeOde, calm: Int32Array) {
  const { states, trial, absolute, k1, k2, k3, k4, k5, k6, k7 } = stages;
  return new Struct({
    time: 0,
    end: 0,
    next: 0,
    calledAt: 0,
    error: 0,
    size: states.length,
    relativeTolerance: stages.relativeTolerance,
    nodes: tableau.nodes,
    pointWeights: tableau.points.flatMap((row) => Array.from({ length: stageCount }, (_, k) => row[k] ?? 0)),
    errorWeights: tableau.error,
    bulgeWeights: tableau.bulge,
    vectors: [states, trial, absolute, k1, k2, k3, k4, k5, k6, k7],
    evaluate: [ode.evaluate.address, ode.evaluate.context],
    point: ode.point,
    derivatives: ode.slopes,
    calm,
  });
}

/** Has the kernel evaluate the stages of an attempt, all in one call, to the same bits as `Stages` does. */
export class NativeStages {
  readonly struct: ReturnType<typeof structOf>;

  constructor(
    private readonly stages: Stages,
    private readonly ode: NativeOde,
    calm: Int32Array,
  ) {
    this.struct = structOf(stages, ode, calm);
  }

  /** Evaluates one stage or more, but never the first. Returns false if f is undefined at one. */
  evaluate(): boolean {
    this.handOver();
    const status = evaluateStages(this.struct.address);
    this.takeBack();
    return this.judge(status);
  }

  /** After the last stage. */
  error(): number {
    return this.struct.doubles[this.struct.at.error]!;
  }

  /** Before the kernel works on the struct. */
  handOver(): void {
    const { stages } = this;
    const { doubles, at } = this.struct;
    doubles[at.time] = stages.time;
    doubles[at.end] = stages.end;
    doubles[at.next] = stages.next;
  }

  /** Afterwards. */
  takeBack(): void {
    const { stages } = this;
    const { doubles, at } = this.struct;
    stages.time = doubles[at.time]!;
    stages.end = doubles[at.end]!;
    stages.next = doubles[at.next]! | 0;
    this.ode.noteCalls(doubles[at.calledAt]!, stages.trial, stages.k7);
  }

  /** Whether f was defined where an evaluation has returned this. It throws if the model has failed. */
  judge(status: number): boolean {
    return status !== notFinite && this.ode.evaluate.judge(status);
  }
}
