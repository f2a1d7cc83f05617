import { Bdf } from './bdf';
import { Dopri5 } from './dopri5/dopri5';
import type { StiffnessWatch } from './dopri5/native-stride';
import { copy, type Segment } from './segment';
import type { Ode, Pause, Stepper, StepperOptions } from './stepper';
import type { Stride, StrideTasks } from './stride';

/** Where the stability of dopri5 ends on the negative real axis, less a margin. */
const stabilityLimit = 3.2;

/** Dopri5 while its steps are limited by accuracy, and BDF while they would be limited by stability. */
export class Auto implements Stepper {
  private readonly explicit: Dopri5;
  private implicit: Bdf | undefined;
  private current: Dopri5 | Bdf;
  private readonly nominals: Float64Array;
  /** Recent steps that speak for the other method, less those against. */
  private evidence = 0;
  /** While nothing speaks against dopri5, only every so many of its steps are looked at. */
  private readonly watch: StiffnessWatch = { steps: 0, period: 8, bound: 0.7 * stabilityLimit };

  constructor(
    private readonly ode: Ode,
    private readonly options: StepperOptions,
  ) {
    this.current = this.explicit = new Dopri5(ode, options);
    this.nominals = new Float64Array(ode.size);
  }

  restart(time: number, states: Float64Array, nominals: Float64Array, isSmooth = false): void {
    copy(nominals, this.nominals);
    this.current.restart(time, states, nominals, isSmooth);
  }

  step(limit: number, pause: Pause, into: Segment): boolean {
    const { current, explicit, ode, watch } = this;
    if (!current.step(limit, pause, into)) return false;
    if (current === explicit && this.evidence === 0 && ++watch.steps % watch.period !== 0) return true;

    const { stiffness } = current;
    const speaksForOther = current === explicit ? stiffness > watch.bound : stiffness < 0.2 * stabilityLimit;
    this.evidence = Math.max(0, this.evidence + (speaksForOther ? 1 : current === explicit ? -0.5 : -10));
    // A Jacobian costs an evaluation for each state, and BDF takes tiny steps at first, whether the model is stiff or not.
    if (this.evidence < (current === explicit ? 15 : 200) + ode.size) return true;
    this.evidence = 0;
    this.current = current === explicit ? (this.implicit ??= new Bdf(ode, this.options)) : explicit;
    this.current.restart(into.end, into.final, this.nominals);
    return true;
  }

  stride(limit: number, pause: Pause, tasks: StrideTasks): Stride | undefined {
    const { current, explicit } = this;
    return current === explicit && this.evidence === 0 ? explicit.stride(limit, pause, tasks, this.watch) : undefined;
  }
}
